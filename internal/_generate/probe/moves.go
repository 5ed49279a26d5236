package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

// storeAhead is how many arcs before its turn the target of a store is fetched, and its place twice as many.
const storeAhead = 24

// prefetch takes its indices from the last four bytes of each element of a list.
func prefetch(name, element string, size uint8) {
	TEXT(name, NOSPLIT, "func(values []int64, list []"+element+")")
	values := Address("values")
	list, count := Slice("list")
	i, index := Zero(), GP64()
	JMP(LabelRef("check"))
	Label("element")
	MOVL(Mem{Base: list, Index: i, Scale: size, Disp: int(size) - 4}, index.As32())
	PREFETCHT0(Word(values, index))
	INCQ(i)
	Label("check")
	CMPQ(i, count)
	JB(LabelRef("element"))
	RET()
}

func scatter() {
	TEXT("scatter", NOSPLIT, "func(dst []int64, places []uint32, arcs []uint64, values []int64)")
	dst, places, values := Address("dst"), Address("places"), Address("values")
	arcs, count := Slice("arcs")
	i, place, value := Zero(), GP64(), GP64()
	JMP(LabelRef("check"))
	Label("arc")
	later := GP64()
	LEAQ(Mem{Base: i, Disp: 2 * storeAhead}, later)
	CMPQ(later, count)
	JAE(LabelRef("fetched"))
	MOVL(Word(arcs, later), place.As32())
	PREFETCHT0(dword(places, place))
	MOVL(Word(arcs, i).Offset(8*storeAhead), place.As32())
	MOVL(dword(places, place), place.As32())
	PREFETCHT0(Word(dst, place))
	Label("fetched")
	MOVL(Word(arcs, i), place.As32())
	MOVL(Word(arcs, i).Offset(4), value.As32())
	MOVL(dword(places, place), place.As32())
	MOVQ(Word(values, value), value)
	MOVQ(value, Word(dst, place))
	INCQ(i)
	Label("check")
	CMPQ(i, count)
	JB(LabelRef("arc"))
	RET()
}

// widen takes a multiple of eight values, a line of dst at a time.
func widen(name string, store func(from, to Op)) {
	TEXT(name, NOSPLIT, "func(dst []int64, src []int32)")
	dst := Address("dst")
	src, count := Slice("src")
	i := Zero()
	JMP(LabelRef("check"))
	Label("line")
	PREFETCHT0(dword(src, i).Offset(streamAhead))
	low, high := YMM(), YMM()
	VPMOVSXDQ(dword(src, i), low)
	VPMOVSXDQ(dword(src, i).Offset(16), high)
	store(low, Word(dst, i))
	store(high, Word(dst, i).Offset(32))
	ADDQ(U8(8), i)
	Label("check")
	CMPQ(i, count)
	JB(LabelRef("line"))
	SFENCE()
	VZEROUPPER()
	RET()
}

// split takes a multiple of four arcs. It writes a whole vector to each side, and moves on by those that belong there.
func split() {
	v := &avx2{}
	begin("split", v, "func(arcs, others []Arc, limit uint32) (kept int)")
	arcs, left := Slice("arcs")
	below, others, last := CopyOf(arcs), Address("others"), GP64()
	Load(Param("limit"), last.As32())
	limit := Broadcast256(last)
	JMP(LabelRef("check"))

	Label("vector")
	lanes, targets, larger, above := YMM(), YMM(), YMM(), GP64()
	VMOVDQU(Mem{Base: arcs}, lanes)
	VPSHUFD(U8(0b10_10_00_00), lanes, targets) // To, in both halves of its arc
	VPMAXUD(limit, targets, larger)
	VPCMPEQD(targets, larger, larger)
	VMOVMSKPS(larger, above.As32())
	under := CopyOf(above)
	XORQ(U32(0xff), under)
	store := func(to reg.Register, picked reg.GPVirtual) {
		VMOVDQU(v.pack(lanes, picked), Mem{Base: to})
		POPCNTL(picked.As32(), picked.As32())
		LEAQ(dword(to, picked), to)
	}
	store(others, above)
	store(below, under)
	ADDQ(U8(32), arcs)
	SUBQ(U8(4), left)
	Label("check")
	TESTQ(left, left)
	JNZ(LabelRef("vector"))

	SUBQ(Address("arcs"), below)
	SHRQ(U8(3), below)
	Store(below, Return("kept"))
	VZEROUPPER()
	RET()
}
