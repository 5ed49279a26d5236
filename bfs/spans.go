package bfs

import (
	"cmp"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/probe"
)

const (
	// spanArcs is the length into which a heavy vertex's row is cut, so that threads can share it.
	spanArcs = 1 << 12
	// batchArcs is the work between two chances to poll. What it finds stays in the cache.
	batchArcs = 1 << 14
)

// appendSpans also returns the number of arcs in the rows. Doing this apart lets the cache misses overlap.
func appendSpans(spans []probe.Span, rows []uint32, offsets []int64) ([]probe.Span, int) {
	arcs := int64(0)
	for _, row := range rows {
		start, end := offsets[row], offsets[row+1]
		arcs += end - start
		for ; end-start > spanArcs; start += spanArcs {
			spans = append(spans, probe.Span{Start: start, Len: spanArcs, Row: row})
		}
		spans = append(spans, probe.Span{Start: start, Len: uint32(end - start), Row: row})
	}
	return spans, int(arcs)
}

func longestRow(offsets []int64) (arcs int) {
	for row := range len(offsets) - 1 {
		arcs = max(arcs, int(offsets[row+1]-offsets[row]))
	}
	return arcs
}

// batch is a run of spans, and the number of their arcs.
type batch struct {
	spans []probe.Span
	arcs  int
}

func appendBatches(batches []batch, spans []probe.Span) []batch {
	start, arcs := 0, 0
	for i, span := range spans {
		if arcs += int(span.Len); arcs >= batchArcs || i == len(spans)-1 {
			batches, start, arcs = append(batches, batch{spans[start : i+1], arcs}), i+1, 0
		}
	}
	return batches
}

// largestFirst orders rows for a deterministic search, in which the first arc to reach a vertex must be the best.
func largestFirst(rows []uint32, vertices []int64) {
	slices.SortFunc(rows, func(u, v uint32) int { return cmp.Compare(vertices[v], vertices[u]) })
}
