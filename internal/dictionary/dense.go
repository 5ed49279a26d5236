package dictionary

import (
	"math/bits"
	"strconv"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// isDense reports whether a bit for each number up to the largest token is little beside a rank's share of the edges.
func isDense(largest, edges int64, ranks int) bool {
	const alwaysUpTo, bitsPerEdge = 1 << 23, 8
	return largest < ids.FirstEntry && largest < max(alwaysUpTo, bitsPerEdge*edges/int64(ranks))
}

// group tells which of 32 consecutive numbers are ids, and how many ids are below them.
type group struct{ present, below uint32 }

// numberDense numbers ids that are all small natural numbers, by counting in a bitmap of them. No id is hashed or sent.
func numberDense(c *mpi.Comm, workers *team.Team, chunks []*pairs.Chunk, largest int64) (*Dictionary, error) {
	present := hugemem.Make[uint32](int(largest/32 + 1))
	workers.For(len(chunks), 1, func(_, i, _ int) { mark(present, chunks[i].Low) })
	if err := mpi.Allreduce(c, mpi.Or, present); err != nil {
		return nil, err
	}
	groups, length, first := hugemem.Make[group](len(present)), 0, int64(0)
	for i, word := range present {
		if length == 0 && word != 0 {
			first = int64(32*i + bits.TrailingZeros32(word))
		}
		groups[i] = group{word, uint32(length)}
		length += bits.OnesCount32(word)
	}
	if length == 0 || int64(length) == largest+1 {
		return Consecutive(c, 0, int64(length)), nil
	}
	workers.For(len(chunks), 1, func(_, i, _ int) { renumber(groups, chunks[i].Low) })
	if int64(length) == largest+1-first {
		return Consecutive(c, first, int64(length)), nil
	}
	return fromRanges(c, spell(groups, length*c.Rank()/c.Size(), length*(c.Rank()+1)/c.Size()), ids.Numeric)
}

func mark(present, tokens []uint32) {
	for _, token := range tokens {
		if word, bit := &present[token/32], uint32(1)<<(token%32); atomic.LoadUint32(word)&bit == 0 {
			atomic.OrUint32(word, bit)
		}
	}
}

func renumber(groups []group, tokens []uint32) {
	for i, token := range tokens {
		g := groups[token/32]
		tokens[i] = g.below + uint32(bits.OnesCount32(g.present&(1<<(token%32)-1)))
	}
}

// spell lists the ids of the vertices from lo to hi.
func spell(groups []group, lo, hi int) ids.List {
	var digits [10]byte
	list := ids.MakeList(hi-lo, (hi-lo)*(len(strconv.Itoa(32*len(groups)))+1))
	for i, g := range groups {
		for word, vertex := g.present, int(g.below); word != 0 && vertex < hi; word, vertex = word&(word-1), vertex+1 {
			if vertex >= lo {
				list.Add(strconv.AppendInt(digits[:0], int64(32*i+bits.TrailingZeros32(word)), 10))
			}
		}
	}
	return list
}
