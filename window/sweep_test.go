package window_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// values are seeded, and use all of T's range, since signs are where types get confused.
func values[T mpi.Number](seed, n int) []T {
	random := rand.New(rand.NewPCG(uint64(seed), uint64(n)))
	s := make([]T, n)
	for i := range s {
		s[i] = T(random.Int64() - 1<<62 + random.Int64() - 1<<62)
	}
	return s
}

// operations is each operation on T, written without regard to the package's own.
func operations[T mpi.Number]() []operation[T] {
	all := []operation[T]{
		{mpi.Sum, func(a, b T) T { return a + b }},
		{mpi.Min, func(a, b T) T { return slices.Min([]T{a, b}) }},
		{mpi.Max, func(a, b T) T { return slices.Max([]T{a, b}) }},
		{mpi.Replace, func(_, b T) T { return b }},
		{mpi.And, func(a, b T) T { return T(int64(a) & int64(b)) }},
		{mpi.Or, func(a, b T) T { return T(int64(a) | int64(b)) }},
		{mpi.Xor, func(a, b T) T { return T(int64(a) ^ int64(b)) }},
	}
	if one := T(1); one/2 > 0 {
		return all[:4]
	}
	return all
}

type operation[T mpi.Number] struct {
	op    mpi.Op
	apply func(a, b T) T
}

func (o operation[T]) over(a, b []T) []T {
	result := make([]T, len(a))
	for i := range a {
		result[i] = o.apply(a[i], b[i])
	}
	return result
}

// sweep tries every access with every count on every target, this rank included.
// The largest count is more than a window copies for MPI, even of bytes.
func sweep[T mpi.Number](t *testing.T, c *mpi.Comm, transport window.Transport) {
	const margin, largest = 3, 66_001
	w := open[T](t, c, largest+2*margin, transport)
	for _, n := range []int{0, 1, 2, 67, largest} {
		operations := operations[T]()
		if n == largest {
			operations = operations[:1]
		}
		for shift := range c.Size() {
			target := (c.Rank() + shift) % c.Size()
			want, got := values[T](target, n), make([]T, n)
			src := slices.Clone(want)
			check(t, w.Put(target, margin, src))
			clear(src) // the buffer is the caller's again
			check(t, w.Sync())
			if !slices.Equal(w.Local()[margin:][:n], values[T](c.Rank(), n)) {
				t.Errorf("a put of %d from %d ranks away did not arrive", n, shift)
			}
			check(t, w.Sync())
			for i, o := range operations {
				first, second := values[T](100+i, n), values[T](200+i, n)
				check(t, w.Accumulate(target, margin, o.op, first))
				check(t, w.Flush())
				check(t, w.FetchAndOpRuns([]window.Run{{Rank: target, Offset: margin, Len: n}}, o.op, second, got))
				if want = o.over(want, first); !slices.Equal(got, want) {
					t.Errorf("after an accumulate with %v of %d on rank %d, other values were fetched", o.op, n, target)
				}
				want = o.over(got, second)
				check(t, w.Get(target, margin, got))
				if !slices.Equal(got, want) {
					t.Errorf("after a fetch-and-op with %v of %d on rank %d, other values were got", o.op, n, target)
				}
				copy(want, got)
			}
			check(t, w.Sync())
			if outside := slices.Concat(w.Local()[:margin], w.Local()[margin+n:][:margin]); !slices.Equal(outside, make([]T, 2*margin)) {
				t.Errorf("accesses of %d changed their neighbours to %v", n, outside)
			}
			check(t, w.Sync())
		}
	}
}
