//go:build !purego

package probe

import (
	"unsafe"

	"github.com/bfs-rma/bfs-rma/internal/cpu"
)

func testRows(hits, pending []uint64, columns []uint32, bitmap []uint64) {
	switch {
	case cpu.AVX512:
		hitsAVX512(hits, pending, columns, bitmap)
	case cpu.AVX2:
		hitsAVX2(hits, pending, columns, bitmap)
	default:
		hitsGo(hits, pending, columns, bitmap)
	}
}

func firstHits(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) (int, int64) {
	switch {
	case cpu.AVX512:
		return firstHitsAVX512(found, rows, offsets, targets, bitmap)
	case cpu.AVX2:
		return firstHitsAVX2(found, rows, offsets, targets, bitmap)
	default:
		return firstHitsGo(found, rows, offsets, targets, bitmap)
	}
}

func sift(found []Arc, spans []Span, targets []uint32, bitmap []uint64) int {
	switch {
	case cpu.AVX512:
		return siftAVX512(found, spans, targets, bitmap)
	case cpu.AVX2:
		return siftAVX2(found, spans, targets, bitmap)
	default:
		return siftGo(found, spans, targets, bitmap)
	}
}

func (w *Walker) walk(fresh []uint32, found []Arc, rows []uint32) (own, others int, examined int64) {
	if cpu.AVX2 { // it needs no vectors, but this lets the twin be chosen
		return walkAhead(fresh, found, rows, w.Offsets, w.Targets, w.Visited, w.Seen, w.Via)
	}
	return w.walkGo(fresh, found, rows)
}

func widen(dst []int64, src []int32, pastCache bool) {
	if cpu.AVX2 {
		start := min(len(src), int(-uintptr(unsafe.Pointer(unsafe.SliceData(dst)))%64/8)) // of the first whole line
		end := start + (len(src)-start)&^7
		widenGo(dst, src[:start])
		if pastCache {
			widenPastCacheAVX2(dst[start:end], src[start:end])
		} else {
			widenAVX2(dst[start:end], src[start:end])
		}
		dst, src = dst[end:], src[end:]
	}
	widenGo(dst, src)
}

func split(arcs, others []Arc, limit uint32) (kept int) {
	done := 0
	if cpu.AVX2 {
		done = len(arcs) &^ 3
		kept = splitAVX2(arcs[:done], others, limit)
	}
	return splitGo(arcs, others, limit, done, kept)
}
