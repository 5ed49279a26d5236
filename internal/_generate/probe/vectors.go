package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

// vectors is what the kernels need of an instruction set. A lane holds a column.
type vectors interface {
	name() string
	lanes() int
	vector() reg.VecVirtual
	// narrower has half the lanes, or is nil. A gather costs the same however many of its lanes are masked.
	narrower() vectors
	// prepare loads the constants of a function.
	prepare()
	// loadFirst reads n columns, at most a vector of them, and zeroes the other lanes.
	loadFirst(at Mem, n reg.GPVirtual) reg.VecVirtual
	// test returns a bit for each lane whose column is in the bitmap.
	test(columns reg.VecVirtual, bitmap reg.Register) reg.GPVirtual
	// appendArcs stores the picked columns, each under the high half of from, and moves found past them.
	// It may write a whole vector of arcs.
	appendArcs(found reg.Register, columns, from reg.VecVirtual, picked reg.GPVirtual)
}

type avx512 struct {
	width int
	ones  reg.VecVirtual
}

func (v *avx512) name() string { return "AVX512" }
func (v *avx512) lanes() int   { return v.width }

func (v *avx512) vector() reg.VecVirtual {
	return map[int]func() reg.VecVirtual{16: ZMM, 8: YMM, 4: XMM}[v.width]()
}

func (v *avx512) narrower() vectors {
	if v.width == 4 {
		return nil
	}
	return &avx512{v.width / 2, v.ones}
}

func (v *avx512) prepare() {
	v.ones = ZMM()
	VPBROADCASTD(CopyOf(U32(1)).As32(), v.ones)
}

func (v *avx512) loadFirst(at Mem, n reg.GPVirtual) reg.VecVirtual {
	first, k, columns := CopyOf(I32(-1)), K(), v.vector()
	BZHIQ(n, first, first)
	KMOVW(first.As32(), k)
	VMOVDQU32_Z(at, k, columns)
	return columns
}

func (v *avx512) test(columns reg.VecVirtual, bitmap reg.Register) reg.GPVirtual {
	index, words, k, set := v.vector(), v.vector(), K(), GP64()
	VPSRLD(U8(5), columns, index)
	KXNORW(reg.K0, reg.K0, k)
	VPXORD(index, index, words)
	VPGATHERDD(dword(bitmap, index), k, words)
	VPRORVD(columns, words, words)
	VPTESTMD(map[int]Op{16: v.ones, 8: v.ones.AsY(), 4: v.ones.AsX()}[v.width], words, k)
	KMOVW(k, set.As32())
	return set
}

func (v *avx512) appendArcs(found reg.Register, columns, from reg.VecVirtual, picked reg.GPVirtual) {
	k, packed := K(), ZMM()
	KMOVW(picked.As32(), k)
	VPCOMPRESSD_Z(columns, k, packed)
	storeArcs(Mem{Base: found}, packed.AsY(), from, ZMM())
	VEXTRACTI64X4(U8(1), packed, packed.AsY())
	storeArcs(Mem{Base: found, Disp: 64}, packed.AsY(), from, ZMM())
	advance(found, picked)
}

type avx2 struct{ numbers, low5 reg.VecVirtual }

func (v *avx2) name() string           { return "AVX2" }
func (v *avx2) lanes() int             { return 8 }
func (v *avx2) vector() reg.VecVirtual { return YMM() }
func (v *avx2) narrower() vectors      { return nil }

func (v *avx2) prepare() {
	v.numbers, v.low5 = YMM(), Broadcast256(CopyOf(U32(31)))
	VMOVQ(CopyOf(U64(byteNumbers)), v.numbers.AsX())
	VPMOVZXBD(v.numbers.AsX(), v.numbers)
}

const byteNumbers = 0x0706050403020100

func (v *avx2) loadFirst(at Mem, n reg.GPVirtual) reg.VecVirtual {
	first, columns := Broadcast256(n), YMM()
	VPCMPGTD(v.numbers, first, first)
	VPMASKMOVD(at, first, columns)
	return columns
}

func (v *avx2) test(columns reg.VecVirtual, bitmap reg.Register) reg.GPVirtual {
	index, words, all, set := YMM(), YMM(), YMM(), GP64()
	VPSRLD(U8(5), columns, index)
	VPCMPEQD(index, index, all)
	VPXOR(index, index, words)
	VPGATHERDD(all, dword(bitmap, index), words)
	VPANDN(v.low5, columns, index)
	VPSLLVD(index, words, words)
	VMOVMSKPS(words, set.As32())
	return set
}

// pack moves the picked lanes to the front.
func (v *avx2) pack(lanes reg.VecVirtual, picked reg.GPVirtual) reg.VecVirtual {
	order, packed := CopyOf(U64(0x0101010101010101)), YMM()
	PDEPQ(order, picked, order)
	IMUL3Q(U32(0xff), order, order)
	PEXTQ(order, CopyOf(U64(byteNumbers)), order)
	VMOVQ(order, packed.AsX())
	VPMOVZXBD(packed.AsX(), packed)
	VPERMD(lanes, packed, packed)
	return packed
}

func (v *avx2) appendArcs(found reg.Register, columns, from reg.VecVirtual, picked reg.GPVirtual) {
	packed := v.pack(columns, picked)
	storeArcs(Mem{Base: found}, packed.AsX(), from, YMM())
	VEXTRACTI128(U8(1), packed, packed.AsX())
	storeArcs(Mem{Base: found, Disp: 32}, packed.AsX(), from, YMM())
	advance(found, picked)
}

func storeArcs(at Mem, columns reg.Register, from, arcs reg.VecVirtual) {
	VPMOVZXDQ(columns, arcs)
	VORPS(from, arcs, arcs)
	VMOVUPS(arcs, at)
}

func advance(found reg.Register, picked reg.GPVirtual) {
	POPCNTL(picked.As32(), picked.As32())
	LEAQ(Word(found, picked), found)
}
