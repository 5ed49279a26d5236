package mpi_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// block is what one rank has for another. It uses all of T's range, but keeps sums of floats exact.
func block[T mpi.Number](from, to, n int) []T {
	random := rand.New(rand.NewPCG(uint64(from), uint64(to)))
	s := make([]T, n)
	for i := range s {
		if s[i] = T(random.Uint64()); isFloat[T]() {
			s[i] = T(int32(random.Uint32()))
		}
	}
	return s
}

func isFloat[T mpi.Number]() bool {
	one := T(1)
	return one/2 > 0
}

// fold combines the blocks of the first so many ranks.
func fold[T mpi.Number](ranks, n int, combine func(a, b T) T) []T {
	if ranks == 0 {
		return make([]T, n)
	}
	result := block[T](0, 0, n)
	for rank := 1; rank < ranks; rank++ {
		for i, value := range block[T](rank, 0, n) {
			result[i] = combine(result[i], value)
		}
	}
	return result
}

func collectives[T mpi.Number](t *testing.T, c *mpi.Comm) {
	for _, n := range []int{0, 1, 7, 150} {
		reductions[T](t, c, n)
		gathers[T](t, c, n)
		exchanges[T](t, c, func(int, int) int { return n })
		exchanges[T](t, c, func(from, to int) int { return (from + 2*to) % 3 * n / 2 })
	}
}

func reductions[T mpi.Number](t *testing.T, c *mpi.Comm, n int) {
	t.Helper()
	combiners := []func(a, b T) T{
		mpi.Sum: func(a, b T) T { return a + b },
		mpi.Min: func(a, b T) T { return min(a, b) },
		mpi.Max: func(a, b T) T { return max(a, b) },
		mpi.And: func(a, b T) T { return T(int64(a) & int64(b)) },
		mpi.Or:  func(a, b T) T { return T(int64(a) | int64(b)) },
		mpi.Xor: func(a, b T) T { return T(int64(a) ^ int64(b)) },
	}
	if isFloat[T]() {
		combiners = combiners[:mpi.And]
	}
	for op, combine := range combiners {
		values := block[T](c.Rank(), 0, n)
		check(t, mpi.Allreduce(c, mpi.Op(op), values))
		same(t, fmt.Sprint("allreduce with ", mpi.Op(op)), values, fold(c.Size(), n, combine))
	}
	values := block[T](c.Rank(), 0, n)
	check(t, mpi.Exscan(c, values))
	same(t, "exscan", values, fold(c.Rank(), n, combiners[mpi.Sum]))
}

func gathers[T mpi.Number](t *testing.T, c *mpi.Comm, n int) {
	t.Helper()
	var even, uneven []T
	var counts []int
	for root := range c.Size() {
		values := block[T](c.Rank(), 0, n)
		check(t, mpi.Bcast(c, root, values))
		same(t, "bcast", values, block[T](root, 0, n))
		counts = append(counts, root*n)
		even, uneven = append(even, block[T](root, 0, n)...), append(uneven, block[T](root, 0, root*n)...)
	}
	got := make([]T, len(even))
	check(t, mpi.Allgather(c, block[T](c.Rank(), 0, n), got))
	same(t, "allgather", got, even)
	got = make([]T, len(uneven))
	check(t, mpi.Allgatherv(c, block[T](c.Rank(), 0, counts[c.Rank()]), got, counts))
	same(t, "allgatherv", got, uneven)
}

func exchanges[T mpi.Number](t *testing.T, c *mpi.Comm, count func(from, to int) int) {
	t.Helper()
	var out, want [][]T
	var sendCounts, recvCounts []int
	for rank := range c.Size() {
		sendCounts, recvCounts = append(sendCounts, count(c.Rank(), rank)), append(recvCounts, count(rank, c.Rank()))
		out, want = append(out, block[T](c.Rank(), rank, sendCounts[rank])), append(want, block[T](rank, c.Rank(), recvCounts[rank]))
	}
	got := make([]T, len(slices.Concat(want...)))
	check(t, mpi.Alltoallv(c, slices.Concat(out...), sendCounts, got, recvCounts))
	same(t, "alltoallv", got, slices.Concat(want...))
	if even := count(0, 0) == count(0, 1); even {
		clear(got)
		check(t, mpi.Alltoall(c, slices.Concat(out...), got))
		same(t, "alltoall", got, slices.Concat(want...))
	}
	in, err := mpi.NewExchanger[T](c).Exchange(out)
	check(t, err)
	for rank := range in {
		same(t, "the exchanger", in[rank], want[rank])
	}
}
