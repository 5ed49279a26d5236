package generate

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
)

// Uniform is a graph of 2^scale vertices and [EdgeFactor] tuples for each, whose ends are drawn uniformly and
// independently. It has a few self-loops and repeats. The scale is from 1 to 48.
func Uniform(scale int) (Graph, error) {
	if err := checkRange("scale", int64(scale), maxScale); err != nil {
		return nil, err
	}
	return uniform{scaled{scale}}, nil
}

type uniform struct{ scaled }

func (u uniform) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	dst, room, first := u.extend(dst, i)
	random, mask := counterAt(2*first), uint64(u.Vertices()-1)
	for k := range room {
		room[k] = edgelist.Edge{From: int64(random.word(0) & mask), To: int64(random.word(1) & mask)}
		random = random.skip(2)
	}
	return dst
}

// counter is a position in a sequence of random words, any of which can be had directly.
// The words are those of Wang Yi's wyrand: one wide multiplication of a multiple of an odd constant.
type counter uint64

const (
	counterStep = 0xa0761d6478bd642f
	counterMask = 0xe7037ed1a0b428db
)

func counterAt(position int64) counter { return counter(0).skip(uint64(position) + 1) }

func (c counter) skip(words uint64) counter { return c + counter(words*counterStep) }

// word is the random word that lies ahead places after c.
func (c counter) word(ahead uint64) uint64 {
	x := uint64(c.skip(ahead))
	hi, lo := bits.Mul64(x, x^counterMask)
	return hi ^ lo
}
