// Command probe generates the assembly of internal/probe.
package main

import (
	"fmt"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

const (
	// fewRows is the number of pending rows in a word up to which a loop beats gathering all 64.
	fewRows = 10
	// shortSpan is the length up to which a loop beats a gather.
	shortSpan = 6
	// streamAhead is how many bytes before its turn a long span is fetched, and longAhead how many spans before its start.
	streamAhead, longAhead = 2048, 4
	// lookAhead is how many rows before its turn a row's list is fetched.
	lookAhead = 40
)

func main() {
	ConstraintExpr("!purego")
	for _, v := range []vectors{&avx2{}, &avx512{width: 16}} {
		hits(v)
		firstHits(v)
		sift(v)
	}
	prefetch("prefetch", "uint32", 4)
	prefetch("prefetchFrom", "uint64", 8)
	scatter()
	split()
	walk()
	widen("widenAVX2", VMOVDQU)
	widen("widenPastCacheAVX2", VMOVNTDQ)
	Generate()
}

// begin starts a function. Avo does not know our types, but all slices have one layout.
func begin(name string, v vectors, signature string) {
	TEXT(name+v.name(), NOSPLIT, strings.NewReplacer("Arc", "uint64", "Span", "uint64").Replace(signature))
	v.prepare()
}

func hits(v vectors) {
	begin("hits", v, "func(hits, pending []uint64, columns []uint32, bitmap []uint64)")
	out, columns, bitmap := Address("hits"), Address("columns"), Address("bitmap")
	pending, words := Slice("pending")
	i := Zero()
	JMP(LabelRef("check"))

	Label("word")
	rows, hit, count := CopyOf(Word(pending, i)), Zero(), GP64()
	POPCNTQ(rows, count)
	JZ(LabelRef("next"))
	CMPQ(count, U8(fewRows))
	JA(LabelRef("many"))

	Label("row")
	row, column, bit := GP64(), GP64(), GP64()
	TZCNTQ(rows, row)
	MOVL(dword(columns, row), column.As32())
	SHRXL(column.As32(), wordOf(column, bitmap), bit.As32())
	ANDL(U8(1), bit.As32())
	SHLXQ(row, bit, bit)
	ORQ(bit, hit)
	BLSRQ(rows, rows)
	JNZ(LabelRef("row"))
	JMP(LabelRef("next"))

	Label("many")
	for first := 0; first < 64; first += v.lanes() {
		lanes := v.vector()
		VMOVUPS(Mem{Base: columns, Disp: 4 * first}, lanes)
		set := v.test(lanes, bitmap)
		SHLQ(U8(first), set)
		ORQ(set, hit)
	}
	ANDQ(rows, hit)

	Label("next")
	MOVQ(hit, Word(out, i))
	ADDQ(U32(4*64), columns)
	INCQ(i)
	Label("check")
	CMPQ(i, words)
	JB(LabelRef("word"))
	VZEROUPPER()
	RET()
}

// firstHits takes no branch on whether a short row hits: it writes an arc for every row, from column -1 if it has none,
// and drops those afterwards. A gather would wait for any store whose address depends on the gather before.
func firstHits(v vectors) {
	begin("firstHits", v, "func(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) (n int, examined int64)")
	found, offsets, targets, bitmap := Address("found"), Address("offsets"), Address("targets"), Address("bitmap")
	rows, rowsLeft := Slice("rows")
	examined := Zero()
	TESTQ(rowsLeft, rowsLeft)
	JZ(LabelRef("done"))

	Label("row")
	CMPQ(rowsLeft, U8(lookAhead))
	JBE(LabelRef("fetched"))
	later := GP64()
	MOVL(Mem{Base: rows, Disp: 4 * lookAhead}, later.As32())
	MOVQ(Word(offsets, later), later)
	PREFETCHT0(dword(targets, later))
	PREFETCHT0(dword(targets, later).Offset(4*v.lanes() - 4)) // a vector seldom lies in one line
	Label("fetched")
	row := GP64()
	MOVL(Mem{Base: rows}, row.As32())
	MOVL(row.As32(), Mem{Base: found})
	at, left, hit := CopyOf(Word(offsets, row)), CopyOf(Word(offsets, row).Offset(8)), GP64()
	SUBQ(at, left)
	SUBQ(at, examined)

	Label("step")
	CMPQ(left, U8(v.lanes()))
	JBE(LabelRef("tail"))
	lanes := v.vector()
	VMOVUPS(dword(targets, at), lanes)
	MOVQ(v.test(lanes, bitmap), hit)
	TESTQ(hit, hit)
	JNZ(LabelRef("ended"))
	ADDQ(U8(v.lanes()), at)
	SUBQ(U8(v.lanes()), left)
	JMP(LabelRef("step"))

	Label("tail")
	for half := v; half != nil; half = half.narrower() {
		if next := half.narrower(); next != nil {
			CMPQ(left, U8(next.lanes()))
			JBE(LabelRef(fmt.Sprint("tail", next.lanes())))
		}
		BZHIQ(left, half.test(half.loadFirst(dword(targets, at), left), bitmap), hit)
		if next := half.narrower(); next != nil {
			JMP(LabelRef("ended"))
			Label(fmt.Sprint("tail", next.lanes()))
		}
	}

	Label("ended")
	lane := GP64()
	TZCNTQ(hit, lane)
	DECQ(left)
	TESTQ(hit, hit)
	CMOVQEQ(left, lane)
	ADDQ(lane, at)
	MOVL(dword(targets, at), lane.As32())
	LEAQ(Mem{Base: examined, Index: at, Scale: 1, Disp: 1}, examined)
	CMPQ(hit, U8(1))
	SBBL(hit.As32(), hit.As32())
	ORL(hit.As32(), lane.As32())
	MOVL(lane.As32(), Mem{Base: found, Disp: 4})
	ADDQ(U8(8), found)
	ADDQ(U8(4), rows)
	DECQ(rowsLeft)
	JNZ(LabelRef("row"))

	next, end, arc := Address("found"), CopyOf(found), GP64()
	MOVQ(next, found)
	Label("keep")
	MOVQ(Mem{Base: next}, arc)
	MOVQ(arc, Mem{Base: found})
	SARQ(U8(32), arc)
	INCQ(arc)
	LEAQ(Mem{Base: found, Disp: 8}, arc)
	CMOVQNE(arc, found)
	ADDQ(U8(8), next)
	CMPQ(next, end)
	JB(LabelRef("keep"))

	Label("done")
	Store(examined, Return("examined"))
	returnArcs(found)
}

// sift tests a whole span before it marks what it found there, so that no gather waits for a store.
func sift(v vectors) {
	begin("sift", v, "func(found []Arc, spans []Span, targets []uint32, bitmap []uint64) (n int)")
	const spanBytes = 16
	found, targets, bitmap := Address("found"), Address("targets"), Address("bitmap")
	span, spansLeft := Slice("spans")
	TESTQ(spansLeft, spansLeft)
	JZ(LabelRef("done"))

	Label("span")
	CMPQ(spansLeft, U8(lookAhead))
	JBE(LabelRef("fetched"))
	PREFETCHT0(dword(targets, CopyOf(Mem{Base: span, Disp: spanBytes * lookAhead})))
	Label("fetched")
	list, left, row := CopyOf(Mem{Base: span}), GP64(), GP64()
	LEAQ(dword(targets, list), list)
	MOVL(Mem{Base: span, Disp: 8}, left.As32())
	MOVL(Mem{Base: span, Disp: 12}, row.As32())
	CMPQ(left, U8(shortSpan))
	JA(LabelRef("long"))
	TESTQ(left, left)
	JZ(LabelRef("next"))

	Label("entry")
	column := GP64()
	MOVL(Mem{Base: list}, column.As32())
	mark(column, bitmap, "known")
	MOVL(column.As32(), Mem{Base: found})
	MOVL(row.As32(), Mem{Base: found, Disp: 4})
	ADDQ(U8(8), found)
	Label("known")
	ADDQ(U8(4), list)
	DECQ(left)
	JNZ(LabelRef("entry"))
	JMP(LabelRef("next"))

	Label("long")
	CMPQ(spansLeft, U8(longAhead))
	JBE(LabelRef("begun"))
	later, lines := CopyOf(Mem{Base: span, Disp: spanBytes * longAhead}), GP64()
	MOVL(Mem{Base: span, Disp: spanBytes*longAhead + 8}, lines.As32())
	CMPQ(lines, U32(streamAhead/4))
	CMOVQHI(CopyOf(U32(streamAhead/4)), lines)
	ADDQ(later, lines)
	Label("line")
	ADDQ(U8(16), later)
	PREFETCHT0(dword(targets, later))
	CMPQ(later, lines)
	JB(LabelRef("line"))
	Label("begun")
	unmarked := CopyOf(found)
	SHLQ(U8(32), row)
	from := v.vector()
	VMOVQ(row, from.AsX())
	VPBROADCASTQ(from.AsX(), from)
	Label("step")
	CMPQ(left, U8(v.lanes()))
	JBE(LabelRef("tail"))
	lanes := v.vector()
	VMOVUPS(Mem{Base: list}, lanes)
	PREFETCHT0(Mem{Base: list, Disp: streamAhead})
	unseen := v.test(lanes, bitmap)
	XORQ(U32(1<<v.lanes()-1), unseen)
	JZ(LabelRef("seen"))
	v.appendArcs(found, lanes, from, unseen)
	Label("seen")
	ADDQ(U8(4*v.lanes()), list)
	SUBQ(U8(v.lanes()), left)
	JMP(LabelRef("step"))
	Label("tail")
	lanes = v.loadFirst(Mem{Base: list}, left)
	unseen = v.test(lanes, bitmap)
	NOTQ(unseen)
	BZHIQ(left, unseen, unseen)
	JZ(LabelRef("marked"))
	v.appendArcs(found, lanes, from, unseen)
	JMP(LabelRef("marked"))
	Label("mark")
	MOVL(Mem{Base: unmarked}, column.As32())
	mark(column, bitmap, "")
	ADDQ(U8(8), unmarked)
	Label("marked")
	CMPQ(unmarked, found)
	JB(LabelRef("mark"))

	Label("next")
	ADDQ(U8(spanBytes), span)
	DECQ(spansLeft)
	JNZ(LabelRef("span"))
	Label("done")
	returnArcs(found)
}

func dword(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 4} }

// wordOf is the 32-bit word of a bitmap that holds a column.
func wordOf(column reg.GPVirtual, bitmap reg.Register) Mem {
	index := CopyOf(column)
	SHRL(U8(5), index.As32())
	return dword(bitmap, index)
}

// mark sets a column's bit, or jumps to the label known, if there is one, when it is set already.
func mark(column reg.GPVirtual, bitmap reg.Register, known string) {
	at, word := wordOf(column, bitmap), GP32()
	MOVL(at, word)
	BTSL(column.As32(), word)
	if known != "" {
		JC(LabelRef(known))
	}
	MOVL(word, at)
}

// returnArcs ends a function with the number of arcs from the start of its parameter found up to end.
func returnArcs(end reg.Register) {
	SUBQ(Address("found"), end)
	SHRQ(U8(3), end)
	Store(end, Return("n"))
	VZEROUPPER()
	RET()
}
