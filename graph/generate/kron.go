package generate

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
)

//go:generate go run -C ../../internal/_generate ./kron -out ../../graph/generate/kernels_amd64.s -stubs ../../graph/generate/kernels_amd64.go -pkg generate

// Kron is the Kronecker graph of the Graph500 benchmark, tuple for tuple as release 3 of the reference generates it:
// 2^scale vertices and [EdgeFactor] tuples for each, with self-loops, repeats and isolated vertices.
// The scale is from 1 to 48.
func Kron(scale int) (Graph, error) {
	if err := checkRange("scale", int64(scale), maxScale); err != nil {
		return nil, err
	}
	return newKron(scale), nil
}

// A term of the random sequence picks a quadrant of the adjacency matrix by its remainder modulo quadrantRange.
// The bounds between the quadrants are all multiples of quadrantStep.
const (
	quadrantRange = 10000
	quadrantStep  = 1900
	// leastTerm is the smallest term that is used, so that all remainders are equally likely.
	leastTerm = prime % quadrantRange
)

// Bit k of fromBits and toBits is what step k adds to each end: the quadrants are B, C, A, A, A and D.
const (
	fromBits = 0b100010
	toBits   = 0b100001
)

type kron struct {
	scaled
	// The keys of the permutation that hides which vertices are hubs.
	offset, firstFactor, secondFactor uint64
}

func newKron(scale int) *kron {
	s := streamAt(50, 7)
	key := func() uint64 {
		high := s.next()
		return high*(1<<32-1) + s.next()
	}
	k0, k1 := key(), key()
	return &kron{scaled{scale}, k0 + k1, k0 | 0x4519840211493211, k1 | 0x3050852102C843A5}
}

func (k *kron) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	dst, room, first := k.extend(dst, i)
	k.fill(room, streamAt(0, uint64(first)))
	return dst
}

// fillGo fills dst with consecutive edges, the first of which draws from s.
func (k *kron) fillGo(dst []edgelist.Edge, s stream) {
	toNextEdge := &leaps()[0]
	for i := range dst {
		dst[i] = k.edge(s)
		s = toNextEdge.apply(s)
	}
}

// edge descends into one quadrant for each bit of the two ends.
func (k *kron) edge(s stream) edgelist.Edge {
	var from, to uint64
	x5, x4, x3, x2, x1 := s[0], s[1], s[2], s[3], s[4] // in registers, which an array would not be
	for left := k.scale; left > 0; {
		x5, x4, x3, x2, x1 = x4, x3, x2, x1, nextTerm(x1, x5)
		if x1 < leastTerm {
			continue
		}
		step := uint32(x1) % quadrantRange / quadrantStep
		from = from<<1 | fromBits>>step&1
		to = to<<1 | toBits>>step&1
		left--
	}
	// The first step off the diagonal always goes above it. The later steps stay as they were drawn.
	firstDifference := uint64(1) << bits.Len64(from^to) >> 1
	return edgelist.Edge{From: k.scramble(from &^ firstDifference), To: k.scramble(to | firstDifference)}
}

func (k *kron) scramble(v uint64) int64 {
	unused := uint(64-k.scale) % 64
	v = bits.Reverse64((v+k.offset)*k.firstFactor) >> unused
	return int64(bits.Reverse64(v*k.secondFactor) >> unused)
}
