package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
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
	words, left := slice("words")
	nibble, zeros, sums := vector(), vector(), vector()
	VMOVQ(copyOf(U32(0x0f)), nibble.AsX())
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

// onesAVX512 finds the non-zero words among 64 at a time, so that its one unpredictable branch is rare,
// and turns each into positions with four compressions of 16 lanes.
func onesAVX512() {
	TEXT("onesAVX512", NOSPLIT, "func(dst []uint32, words []uint64, base uint32)")
	Pragma("noescape")
	Doc("onesAVX512 fills dst, which must have one element for each set bit. There must be at least one word.")
	lanes := GLOBL("laneNumbers", RODATA|NOPTR)
	for i := range 16 {
		DATA(4*i, U32(i))
	}
	dst := address("dst")
	words, left := slice("words")
	first, sixteen := ZMM(), ZMM()
	VPBROADCASTD(Load(Param("base"), GP32()), first)
	VPADDD(lanes, first, first)
	VPBROADCASTD(copyOf(U32(16)).As32(), sixteen)
	allOnes := copyOf(I32(-1))

	Label("block")
	busy := nonZeroWords(words, left, allOnes)
	TESTQ(busy, busy)
	JZ(LabelRef("next"))

	Label("word")
	i := GP64()
	TZCNTQ(busy, i)
	w := copyOf(word(words, i))
	SHLL(U8(6), i.As32())
	positions := ZMM()
	VPBROADCASTD(i.As32(), positions)
	VPADDD(first, positions, positions)
	for quarter := range 4 {
		if quarter > 0 {
			SHRQ(U8(16), w)
			VPADDD(sixteen, positions, positions)
		}
		n, used, k, found := GP64(), GP32(), K(), ZMM()
		MOVWLZX(w.As16(), n.As32())
		KMOVW(n.As32(), k)
		VPCOMPRESSD_Z(positions, k, found)
		POPCNTL(n.As32(), n.As32())
		BZHIL(n.As32(), allOnes.As32(), used)
		KMOVW(used, k)
		VMOVDQU32(found, k, Mem{Base: dst})
		LEAQ(Mem{Base: dst, Index: n, Scale: 4}, dst)
	}
	BLSRQ(busy, busy)
	JNZ(LabelRef("word"))

	Label("next")
	step := ZMM()
	VPSLLD(U8(8), sixteen, step)
	VPADDD(step, first, first)
	ADDQ(U32(64*8), words)
	SUBQ(U8(64), left)
	JG(LabelRef("block"))
	VZEROUPPER()
	RET()
}

// nonZeroWords returns a bit for each of the first min(left, 64) words that is not zero.
func nonZeroWords(words, left, allOnes reg.Register) reg.GPVirtual {
	n := copyOf(U32(64))
	CMPQ(left, n)
	CMOVQLT(left, n)
	inside := GP64()
	BZHIQ(n, allOnes, inside)
	busy, i := zero(), zero()

	Label("scan")
	k, eight, found := K(), ZMM(), GP64()
	SHRXQ(i, inside, found)
	KMOVB(found.As32(), k)
	VMOVDQU64_Z(word(words, i), k, eight)
	VPTESTMQ(eight, eight, k)
	KMOVB(k, found.As32())
	SHLXQ(i, found, found)
	ORQ(found, busy)
	ADDQ(U8(8), i)
	CMPQ(i, n)
	JB(LabelRef("scan"))
	return busy
}
