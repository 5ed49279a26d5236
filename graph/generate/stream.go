package generate

import (
	"iter"
	"math/bits"
	"sync"
)

// Graph500's random sequence is x[n] = (newestFactor·x[n-1] + oldestFactor·x[n-5]) mod prime.
const (
	prime        = 1<<31 - 1
	newestFactor = 107374182
	oldestFactor = 104480
	order        = 5
)

// stream is a place in the sequence: the last five terms, oldest first.
type stream [order]uint64

// origin is the stream that the benchmark's seeds, 2 and 3, give.
var origin = stream{1, 1, 4, 1, 3}

// streamAt is the stream at the offset high·2^128 + middle·2^64.
func streamAt(high, middle uint64) stream {
	s := origin
	for word, count := range [...]uint64{middle, high} {
		for ; count != 0; count &= count - 1 {
			s = leaps()[64*word+bits.TrailingZeros64(count)].apply(s)
		}
	}
	return s
}

// next moves on by one term and returns it.
func (s *stream) next() uint64 {
	*s = stream{s[1], s[2], s[3], s[4], nextTerm(s[4], s[0])}
	return s[4]
}

func nextTerm(newest, oldest uint64) uint64 {
	x := fold(newestFactor*newest + oldestFactor*oldest)
	return min(x, x-prime)
}

// fold shortens x by 31 bits without changing it modulo the prime.
func fold(x uint64) uint64 { return x&prime + x>>31 }

// leap is the matrix that moves a stream on by some fixed number of terms.
type leap [order][order]uint64

// leaps()[k] moves a stream on by 2^(64+k) terms, which is 2^k edges.
var leaps = sync.OnceValue(func() *[128]leap {
	power := leap{{1: 1}, {2: 1}, {3: 1}, {4: 1}, {0: oldestFactor, 4: newestFactor}}
	for range 64 {
		power = power.squared()
	}
	var table [128]leap
	for k := range table {
		table[k], power = power, power.squared()
	}
	return &table
})

func (l *leap) apply(s stream) (moved stream) {
	for i := range l {
		row := &l[i]
		// Four products fit in 64 bits, but five may not.
		moved[i] = (fold(row[0]*s[0]+row[1]*s[1]+row[2]*s[2]+row[3]*s[3]) + row[4]*s[4]) % prime
	}
	return moved
}

func (l *leap) squared() (square leap) {
	for j := range order {
		for i, x := range l.apply(stream{l[0][j], l[1][j], l[2][j], l[3][j], l[4][j]}) {
			square[i][j] = x
		}
	}
	return square
}

// RootCandidates is the endless sequence of vertices from which the Graph500 reference takes its roots, for a graph
// with the given positive number of vertices. It has repeats, and knows nothing of which vertices are isolated.
func RootCandidates(vertices int64) iter.Seq[int64] {
	const perPrime, perPrimeSquared = 0x1.00000002p-31, 0x1.00000004p-62
	return func(yield func(int64) bool) {
		s := streamAt(2, 0)
		fraction := func() float64 {
			coarse, fine := float64(s.next()), float64(s.next())
			// The conversions round each product, as the reference does; without them they may be fused with the sum.
			return float64(coarse*perPrime) + float64(fine*perPrimeSquared)
		}
		for {
			sum := fraction()
			sum += fraction()
			if !yield(int64(sum*float64(vertices)) % vertices) {
				return
			}
		}
	}
}
