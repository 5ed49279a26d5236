package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

// nibbleCounts declares, for the current function, the number of set bits in each of 0 to 15.
func nibbleCounts(name string) Mem {
	table := GLOBL(name, RODATA|NOPTR)
	for i := range 16 {
		DATA(i, U8(bits.OnesCount(uint(i))))
	}
	return table
}

func countAVX2() {
	TEXT("countAVX2", NOSPLIT, "func(words []uint64) int")
	Pragma("noescape")
	Doc("countAVX2 takes a positive multiple of 4 words.")
	table := YMM()
	VBROADCASTI128(nibbleCounts("nibbleCounts256"), table)
	returnSum(countLoop(YMM, table, VPAND))
}

func countAVX512() {
	TEXT("countAVX512", NOSPLIT, "func(words []uint64) int")
	Pragma("noescape")
	Doc("countAVX512 takes a positive multiple of 8 words.")
	table := ZMM()
	VBROADCASTI32X4(nibbleCounts("nibbleCounts512"), table)
	sums := countLoop(ZMM, table, func(a, b, dst Op) { VPANDQ(a, b, dst) })
	half := YMM()
	VEXTRACTI64X4(U8(1), sums, half)
	VPADDQ(sums.AsY(), half, half)
	returnSum(half)
}

// countLoop looks up each nibble's count, and returns a sum for each 64-bit lane.
func countLoop(vector func() reg.VecVirtual, table reg.VecVirtual, and func(a, b, dst Op)) reg.VecVirtual {
	words, left := Slice("words")
	nibble, zeros, sums := vector(), vector(), vector()
	VMOVQ(CopyOf(U32(0x0f)), nibble.AsX())
	VPBROADCASTB(nibble.AsX(), nibble)
	VPXOR(zeros.AsX(), zeros.AsX(), zeros.AsX())
	VMOVUPS(zeros, sums)

	Label("loop")
	low, high := vector(), vector()
	VMOVUPS(Mem{Base: words}, low)
	VPSRLW(U8(4), low, high)
	for _, half := range []reg.VecVirtual{low, high} {
		and(nibble, half, half)
		VPSHUFB(half, table, half)
	}
	VPADDB(high, low, low)
	VPSADBW(zeros, low, low)
	VPADDQ(low, sums, sums)
	ADDQ(U8(low.Size()), words)
	SUBQ(U8(low.Size()/8), left)
	JA(LabelRef("loop"))
	return sums
}

// returnSum ends a function with the sum of four 64-bit lanes.
func returnSum(lanes reg.VecVirtual) {
	sum, other, result := XMM(), XMM(), GP64()
	VEXTRACTI128(U8(1), lanes, sum)
	VPADDQ(lanes.AsX(), sum, sum)
	VPSRLDQ(U8(8), sum, other)
	VPADDQ(other, sum, sum)
	VMOVQ(sum, result)
	Store(result, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
