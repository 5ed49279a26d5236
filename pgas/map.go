package pgas

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Map says which rank owns each of the indices 0 … Len()-1, and where among that rank's own it lies.
// A rank's indices keep their order. A Map is immutable, and goroutines may share it.
type Map struct {
	kind  mapKind
	n     int64
	ranks int

	blockLen int64     // blockMap, stripedMap
	seed     uint64    // randomMap
	starts   []int64   // rangesMap: each rank's first index, then n
	places   []place   // tableMap, by index
	members  [][]int64 // tableMap, by rank
}

type mapKind uint8

const (
	blockMap mapKind = iota
	cyclicMap
	stripedMap
	randomMap
	rangesMap
	tableMap
)

type place struct{ rank, local uint32 }

// Block gives each rank ⌈n/ranks⌉ consecutive indices, until they run out.
func Block(n int64, ranks int) Map {
	return Map{kind: blockMap, n: n, ranks: ranks, blockLen: max((n-1)/int64(max(ranks, 1))+1, 1)}
}

// Cyclic gives index i to rank i mod ranks.
func Cyclic(n int64, ranks int) Map { return Map{kind: cyclicMap, n: n, ranks: ranks} }

// BlockCyclic deals out blocks of that many consecutive indices, at least one, to the ranks in turn.
func BlockCyclic(n int64, ranks int, blockLen int64) Map {
	return Map{kind: stripedMap, n: n, ranks: ranks, blockLen: min(max(blockLen, 1), max(n, 1))}
}

// Random deals the indices out in rounds, like Cyclic, but starts each round at a rank drawn from the seed.
// Every owner is equally likely for every index, the shares are even, and no table is kept.
func Random(n int64, ranks int, seed uint64) Map {
	return Map{kind: randomMap, n: n, ranks: ranks, seed: seed}
}

// Ranges gives rank r the indices from starts[r] up to starts[r+1]. The starts begin at 0 and never fall.
func Ranges(starts []int64) (Map, error) {
	if len(starts) < 2 || starts[0] != 0 || !slices.IsSorted(starts) {
		return Map{}, errors.New("pgas: the starts of ranges must begin at 0, never fall, and end with the length")
	}
	return Map{kind: rangesMap, n: starts[len(starts)-1], ranks: len(starts) - 1, starts: slices.Clone(starts)}, nil
}

// Table gives index i to rank owners[i]. It takes 16 bytes an index on every rank.
func Table(owners []int32, ranks int) (Map, error) {
	m := Map{kind: tableMap, n: int64(len(owners)), ranks: ranks}
	m.places, m.members = make([]place, len(owners)), make([][]int64, max(ranks, 0))
	for i, rank := range owners {
		if rank < 0 || int(rank) >= ranks {
			return Map{}, fmt.Errorf("pgas: index %d is given to rank %d, but the ranks are 0 to %d", i, rank, ranks-1)
		}
		if int64(len(m.members[rank])) == math.MaxUint32 {
			return Map{}, fmt.Errorf("pgas: rank %d is given 2^32 indices or more", rank)
		}
		m.places[i] = place{uint32(rank), uint32(len(m.members[rank]))}
		m.members[rank] = append(m.members[rank], int64(i))
	}
	return m, nil
}

// Len is the number of indices.
func (m Map) Len() int64 { return m.n }

// Ranks is the number of ranks that the indices are spread over.
func (m Map) Ranks() int { return m.ranks }

// Count is the number of indices that a rank owns.
func (m Map) Count(rank int) int {
	switch m.kind {
	case blockMap:
		return int(min(max(m.n-int64(rank)*m.blockLen, 0), m.blockLen))
	case stripedMap:
		round := m.blockLen * int64(m.ranks)
		return int(m.n/round*m.blockLen + min(max(m.n%round-int64(rank)*m.blockLen, 0), m.blockLen))
	case rangesMap:
		return int(m.starts[rank+1] - m.starts[rank])
	case tableMap:
		return len(m.members[rank])
	default:
		rounds := int(m.n / int64(m.ranks))
		if m.Global(rank, rounds) < m.n {
			return rounds + 1
		}
		return rounds
	}
}

// Locate returns the owner of index i, which must be in range, and the place of i among the owner's indices.
func (m Map) Locate(i int64) (rank, local int) { return m.locate(i) }

// LocateAll is Locate for a batch, at a fraction of the cost. The three slices have one length.
func (m Map) LocateAll(indices []int64, ranks []int32, locals []int) {
	ranks, locals = ranks[:len(indices)], locals[:len(indices)]
	switch {
	case m.kind == blockMap && isPowerOfTwo(m.blockLen):
		shift := bits.TrailingZeros64(uint64(m.blockLen)) & 63
		for k, i := range indices {
			ranks[k], locals[k] = int32(i>>shift), int(i&(m.blockLen-1))
		}
	case m.kind == cyclicMap && isPowerOfTwo(int64(m.ranks)):
		shift := bits.TrailingZeros(uint(m.ranks)) & 63
		for k, i := range indices {
			ranks[k], locals[k] = int32(int(i)&(m.ranks-1)), int(i>>shift)
		}
	default:
		for k, i := range indices {
			rank, local := m.locate(i)
			ranks[k], locals[k] = int32(rank), local
		}
	}
}

func (m *Map) locate(i int64) (rank, local int) {
	switch m.kind {
	case blockMap:
		return int(i / m.blockLen), int(i % m.blockLen)
	case stripedMap:
		block, ranks := i/m.blockLen, int64(m.ranks)
		return int(block % ranks), int(block/ranks*m.blockLen + i%m.blockLen)
	case rangesMap:
		rank = m.rangeOf(i)
		return rank, int(i - m.starts[rank])
	case tableMap:
		return int(m.places[i].rank), int(m.places[i].local)
	default:
		round, turn := int(i/int64(m.ranks)), int(i%int64(m.ranks))
		if rank = turn + m.firstInRound(round); rank >= m.ranks {
			rank -= m.ranks
		}
		return rank, round
	}
}

// Global is the inverse of Locate.
func (m Map) Global(rank, local int) int64 {
	switch m.kind {
	case blockMap:
		return int64(rank)*m.blockLen + int64(local)
	case stripedMap:
		return (int64(local)/m.blockLen*int64(m.ranks)+int64(rank))*m.blockLen + int64(local)%m.blockLen
	case rangesMap:
		return m.starts[rank] + int64(local)
	case tableMap:
		return m.members[rank][local]
	default:
		turn := rank - m.firstInRound(local)
		if turn < 0 {
			turn += m.ranks
		}
		return int64(local)*int64(m.ranks) + int64(turn)
	}
}

// rangeOf finds the last rank that starts at or before i, without a branch that depends on i.
func (m *Map) rangeOf(i int64) int {
	rank := 0
	for left := m.ranks; left > 1; left -= left / 2 {
		rank += left / 2 &^ int((i-m.starts[rank+left/2])>>63)
	}
	return rank
}

// firstInRound is the rank that gets the first index of a round of dealing.
func (m *Map) firstInRound(round int) int {
	if m.kind == cyclicMap {
		return 0
	}
	hi, lo := bits.Mul64(uint64(round)^m.seed^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
	hi, lo = bits.Mul64(hi^lo, 0x9e3779b97f4a7c15)
	first, _ := bits.Mul64(hi^lo, uint64(m.ranks))
	return int(first)
}

func isPowerOfTwo(n int64) bool { return n&(n-1) == 0 }
