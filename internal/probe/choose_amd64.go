//go:build !purego

package probe

import "github.com/bfs-rma/bfs-rma/internal/cpu"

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
