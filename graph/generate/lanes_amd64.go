//go:build !purego

package generate

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/cpu"
)

const (
	// lanes is the number of edges made at once: enough to hide the latency of a draw, few enough for the L1 cache.
	lanes = 128
	// maxLaneScale is the most bits that a lane holds.
	maxLaneScale = 32
)

// laneTerms has a column for each edge: the five terms of its stream, then its draws.
type laneTerms = [order + maxLaneScale][lanes]uint32

// fill is fillGo, in vectors where it can be.
func (k *kron) fill(dst []edgelist.Edge, s stream) {
	if !cpu.AVX2 || k.scale > maxLaneScale || len(dst)%lanes != 0 {
		k.fillGo(dst, s)
		return
	}
	var terms laneTerms
	for lane := range lanes {
		for i, term := range s {
			terms[i][lane] = uint32(term)
		}
		s = leaps()[0].apply(s)
	}
	toNextBatch := (*[order][order]uint64)(&leaps()[bits.TrailingZeros(lanes)])
	offset, first, second := uint32(k.offset), uint32(k.firstFactor), uint32(k.secondFactor)
	for ; len(dst) > 0; dst = dst[lanes:] {
		if cpu.AVX512 {
			least := drawAVX512(&terms, k.scale)
			edgesAVX512(&dst[0].From, &terms, k.scale, offset, first, second)
			k.redrawRejected(dst, &terms, least)
			leapAVX512(&terms, toNextBatch)
		} else {
			least := drawAVX2(&terms, k.scale)
			edgesAVX2(&dst[0].From, &terms, k.scale, offset, first, second)
			k.redrawRejected(dst, &terms, least)
			leapAVX2(&terms, toNextBatch)
		}
	}
}

// redrawRejected makes again, in Go, each edge that drew a term which should have been thrown away.
// That is about one in 25,000, so the vectors only report the least term that they drew.
func (k *kron) redrawRejected(dst []edgelist.Edge, terms *laneTerms, least uint32) {
	if least >= leastTerm {
		return
	}
	for row := range k.scale {
		for lane, term := range &terms[order+row] {
			if term < leastTerm {
				var s stream
				for i := range s {
					s[i] = uint64(terms[i][lane])
				}
				dst[lane] = k.edge(s)
			}
		}
	}
}
