package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

// walkAhead is how many rows before its turn a row's list is fetched, and its offset twice as many.
const walkAhead = 16

// walk keeps what only the columns of other ranks need in memory, since the registers are full.
func walk() {
	TEXT("walkAhead", NOSPLIT, "func(fresh []uint32, found []uint64, rows []uint32, offsets []int64, targets []uint32, "+
		"visited, seen []uint64, via []uint32) (own, others int, examined int64)")
	fresh, offsets, targets, visited, via := Address("fresh"), Address("offsets"), Address("targets"), Address("visited"), Address("via")
	rows, rowsLeft := Slice("rows")
	examined, others, limit := AllocLocal(8), AllocLocal(8), AllocLocal(8)
	MOVQ(Zero(), examined)
	MOVQ(Zero(), others)
	MOVQ(Load(Param("via").Len(), GP64()), limit)
	row, at, end, column := GP64(), GP64(), GP64(), GP64()
	JMP(LabelRef("check"))

	Label("other")
	mark(column, Address("seen"), "more")
	arc := Word(Address("found"), CopyOf(others))
	MOVL(column.As32(), arc)
	MOVL(row.As32(), arc.Offset(4))
	DECL(arc.Offset(4))
	INCQ(others)
	JMP(LabelRef("more"))

	Label("row")
	CMPQ(rowsLeft, U8(2*walkAhead))
	JBE(LabelRef("fetched"))
	MOVL(Mem{Base: rows, Disp: 4 * 2 * walkAhead}, row.As32())
	PREFETCHT0(Word(offsets, row))
	PREFETCHT0(Word(offsets, row).Offset(8)) // the two ends, here and of the list, may lie in two lines
	MOVL(Mem{Base: rows, Disp: 4 * walkAhead}, row.As32())
	PREFETCHT0(dword(via, row)) // a row's neighbours lie near it
	PREFETCHT0(dword(targets, CopyOf(Word(offsets, row))))
	PREFETCHT0(dword(targets, CopyOf(Word(offsets, row).Offset(8))).Offset(-4))
	Label("fetched")
	MOVL(Mem{Base: rows}, row.As32())
	MOVQ(Word(offsets, row), at)
	MOVQ(Word(offsets, row).Offset(8), end)
	length := CopyOf(end)
	SUBQ(at, length)
	ADDQ(length, examined)
	INCL(row.As32())
	JMP(LabelRef("more"))

	Label("entry")
	MOVL(dword(targets, at), column.As32())
	INCQ(at)
	CMPQ(column, limit)
	JAE(LabelRef("other"))
	mark(column, visited, "more")
	MOVL(column.As32(), Mem{Base: fresh})
	MOVL(row.As32(), dword(via, column))
	ADDQ(U8(4), fresh)
	Label("more")
	CMPQ(at, end)
	JB(LabelRef("entry"))
	ADDQ(U8(4), rows)
	DECQ(rowsLeft)
	Label("check")
	TESTQ(rowsLeft, rowsLeft)
	JNZ(LabelRef("row"))

	SUBQ(Address("fresh"), fresh)
	SHRQ(U8(2), fresh)
	Store(fresh, Return("own"))
	Store(CopyOf(others), Return("others"))
	Store(CopyOf(examined), Return("examined"))
	RET()
}
