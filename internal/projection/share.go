package projection

import (
	"math"

	"github.com/bfs-rma/bfs-rma/compress"
)

// share books the frontier's way to the peers along a line.
func (s *searcher) share(l level, along *line) {
	if along.ranks == 1 {
		return
	}
	positions, members := s.stored, l.frontier
	if s.Prune {
		members = members.times(along.mirrored)
	}
	if s.Prune && s.codec == compress.Auto { // packed: the pruned positions are left out, and so are those that were sent
		positions = make(census, len(s.stored))
		for class, slots := range s.stored {
			positions[class] = max(slots-along.shared[class], l.frontier[class]) * along.mirrored[class]
		}
		along.shared = along.shared.plus(l.frontier)
	}

	chance, bytes := 1.0, math.Ceil(positions.total()/s.ranks/8)
	if s.codec != compress.None {
		if chance = -math.Expm1(-l.frontier.total() / s.ranks); s.Prune {
			chance = anyOf(members.total()/s.ranks, chance)
		}
		bytes = chance * s.encodedBytes(positions, members, chance)
	}
	if s.Prune || s.Variant != "allgather" {
		s.mail(along, chance, bytes)
		return
	}
	if s.codec != compress.None {
		s.load.collective(along.ranks, wordBytes, wordBytes*along.ranks/math.Log2(along.ranks)) // the lengths
	}
	s.load.barrier(along.ranks) // the steps of an Allgatherv
	s.load.Data += (along.ranks - 1) * bytes
	s.load.Messages += (along.ranks - 1) * chance
}

// encodedBytes draws one rank's part of a bitmap, given that it is one of those with that chance of holding anything,
// and measures it with the real codec.
func (s *searcher) encodedBytes(positions, members census, chance float64) float64 {
	length := int(positions.total()/s.ranks) + 1
	bitmap, start := make([]uint64, length/64+1), 0.0
	for class, all := range positions {
		if all == 0 || chance == 0 {
			continue
		}
		density, end := members[class]/all/chance, start+all/s.ranks
		for at := math.Round(start) + failures(s.random, density); at < math.Round(end); at += 1 + failures(s.random, density) {
			bitmap[int(at)/64] |= 1 << (int(at) % 64)
		}
		start = end
	}
	return float64(len(s.coder.Append(nil, bitmap, length)))
}
