// Package probe holds the inner loops of a search: they test the columns of a sparse matrix against a bitmap.
//
// Each has assembly, for AVX-512 and AVX2 where vectors help, and a Go twin. For speed the assembly checks no bounds.
// Every column must be a bit of the bitmap.
package probe

import (
	"math/bits"
	"slices"
)

//go:generate go run -C ../_generate ./probe -out ../probe/kernels_amd64.s -pkg probe

// Arc is an entry of a matrix, seen from a search: it leads from a visited vertex to one that may be new.
type Arc struct{ To, From uint32 }

// Span is a row of a matrix, or a piece of a long one: Len columns from targets[Start].
type Span struct {
	Start    int64
	Len, Row uint32
}

// Hits tests one column for each pending row. Bit i of hits becomes bit i of pending and bit columns[i] of bitmap.
func Hits(hits, pending []uint64, columns []uint32, bitmap []uint64) {
	testRows(hits[:len(pending)], pending, columns[:64*len(pending)], bitmap)
}

func hitsGo(hits, pending []uint64, columns []uint32, bitmap []uint64) {
	for i, rows := range pending {
		group, hit := (*[64]uint32)(columns[64*i:]), uint64(0)
		for ; rows != 0; rows &= rows - 1 {
			row := bits.TrailingZeros64(rows) % 64
			hit |= bitmap[group[row]/64] >> (group[row] % 64) & 1 << row
		}
		hits[i] = hit
	}
}

// FirstHits appends, for each of the rows that has a column in the bitmap, an arc from the first such column.
// It also returns the number of entries up to those. No row may be empty.
func FirstHits(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) ([]Arc, int64) {
	found = slices.Grow(found, len(rows))
	n, examined := firstHits(found[len(found):][:len(rows)], rows, offsets, targets, bitmap)
	return found[:len(found)+n], examined
}

func firstHitsGo(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) (n int, examined int64) {
	for _, row := range rows {
		list := targets[offsets[row]:offsets[row+1]]
		examined += int64(len(list))
		for i, column := range list {
			if bitmap[column/64]>>(column%64)&1 != 0 {
				found[n] = Arc{To: row, From: column}
				n++
				examined -= int64(len(list) - i - 1)
				break
			}
		}
	}
	return n, examined
}

// Sift appends an arc to each column of the spans that is not yet in the bitmap, and puts the column there.
// The spans hold that many entries in all, and none holds a column twice.
func Sift(found []Arc, spans []Span, entries int, targets []uint32, bitmap []uint64) []Arc {
	const overshoot = 16 // a vector store may write that many arcs, whatever it found
	found = slices.Grow(found, entries+overshoot)
	return found[:len(found)+sift(found[len(found):][:entries+overshoot], spans, targets, bitmap)]
}

func siftGo(found []Arc, spans []Span, targets []uint32, bitmap []uint64) (n int) {
	for _, span := range spans {
		for _, column := range targets[span.Start:][:span.Len] {
			word := bitmap[column/64]
			found[n] = Arc{To: column, From: span.Row}
			n += int(^word >> (column % 64) & 1)
			bitmap[column/64] = word | 1<<(column%64)
		}
	}
	return n
}
