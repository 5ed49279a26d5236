//go:build !amd64 || purego

package probe

import "sync/atomic"

func testRows(hits, pending []uint64, columns []uint32, bitmap []uint64) {
	hitsGo(hits, pending, columns, bitmap)
}

func firstHits(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) (int, int64) {
	return firstHitsGo(found, rows, offsets, targets, bitmap)
}

func sift(found []Arc, spans []Span, targets []uint32, bitmap []uint64) int {
	return siftGo(found, spans, targets, bitmap)
}

func prefetch([]int64, []uint32) {}

func prefetchFrom([]int64, []Arc) {}

func scatter(dst []int64, places []uint32, arcs []Arc, values []int64) {
	for _, arc := range arcs {
		atomic.StoreInt64(&dst[places[arc.To]], values[arc.From])
	}
}

func (w *Walker) walk(fresh []uint32, found []Arc, rows []uint32) (own, others int, examined int64) {
	return w.walkGo(fresh, found, rows)
}

func widen(dst []int64, src []int32, _ bool) { widenGo(dst, src) }

func split(arcs, others []Arc, limit uint32) (kept int) { return splitGo(arcs, others, limit, 0, 0) }
