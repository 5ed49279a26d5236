package generate

import (
	"math"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
)

const (
	tileSide = edgelist.StripRows
	tileBits = tileSide * tileSide
)

// tile is a square of the adjacency matrix, a word for each row.
type tile = [tileSide]uint64

const (
	// coarseDigits trades random words, of which each digit costs one for a row, against darts.
	coarseDigits = 4
	// A dart is the number of one bit in a tile.
	dartBits     = 12
	dartsPerWord = 64 / dartBits
	// maxDarts lies so far above the largest mean, 483, that it cuts off nothing that a float64 can tell.
	maxDarts = 1024
	// tileWords is the stretch of random words that each tile has to itself.
	tileWords = 512
)

// tileSource draws tiles whose bits are set independently with any given probability, a row at a time.
//
// ANDs and ORs of four random words reach the multiple of 1/16 below the probability. Darts thrown at the tile make
// up the rest: when their number has a Poisson distribution, they hit each bit independently of the others.
type tileSource struct {
	digits    [coarseDigits]uint64 // all ones or all zeros, least significant first
	dartsUpTo []float64            // the probability of at most so many darts
	invert    bool                 // above one half, it is the clear bits that are drawn
}

func newTileSource(probability float64) *tileSource {
	s := &tileSource{invert: probability > 0.5}
	probability = min(probability, 1-probability)
	steps := uint64(probability * (1 << coarseDigits))
	for k := range s.digits {
		s.digits[k] = -(steps >> k & 1)
	}
	coarse := float64(steps) / (1 << coarseDigits)
	mean := -tileBits * math.Log1p(-(probability-coarse)/(1-coarse))
	exactly, upTo := math.Exp(-mean), 0.0
	for darts := 1; darts <= maxDarts && upTo+exactly > upTo; darts++ {
		upTo += exactly
		s.dartsUpTo = append(s.dartsUpTo, upTo)
		exactly = exactly * mean / float64(darts)
	}
	return s
}

// draw sets t to the tile with the given number.
func (s *tileSource) draw(t *tile, number int64) {
	random := counterAt(number * tileWords)
	for r := range t {
		row := s.digits[0] & random.word(0)
		row = andOr(s.digits[1], row, random.word(1))
		row = andOr(s.digits[2], row, random.word(2))
		t[r] = andOr(s.digits[3], row, random.word(3))
		random = random.skip(coarseDigits)
	}
	darts, _ := slices.BinarySearch(s.dartsUpTo, float64(random.word(0)>>11)/(1<<53))
	for ; darts > 0; darts -= dartsPerWord {
		random = random.skip(1)
		word := random.word(0)
		for range min(darts, dartsPerWord) {
			t[word/tileSide%tileSide] |= 1 << (word % tileSide)
			word >>= dartBits
		}
	}
	if s.invert {
		for r := range t {
			t[r] = ^t[r]
		}
	}
}

// andOr is a AND b where digit is clear, and a OR b where it is set.
func andOr(digit, a, b uint64) uint64 { return a&b | digit&(a|b) }
