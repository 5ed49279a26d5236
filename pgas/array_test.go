package pgas_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func gatherReturnsWhatWasScattered(s scene) {
	for _, owners := range s.maps(2000) {
		scatterThenGather(s, owners, 1500)
	}
	scatterThenGather(s, pgas.Cyclic(1<<19, s.world.Size()), 300)
	scatterThenGather(s, pgas.Cyclic(1<<12, s.world.Size()), 1<<20+5)
}

// scatterThenGather gives each rank a residue class of the indices to write, with repeats.
func scatterThenGather(s scene, owners pgas.Map, count int) {
	a, want := s.array(owners), make([]int64, owners.Len())
	ranks, values := int64(s.world.Size()), allIndices(int64(count))
	var indices []int64
	for rank := range ranks {
		indices = randomIndices(int(rank), count, owners.Len()/ranks)
		for k := range indices {
			indices[k] = indices[k]*ranks + rank
			want[indices[k]] = values[k]
		}
		if rank == int64(s.world.Rank()) {
			a.Put(indices[0], -1)
			a.Scatter(indices, values)
		}
	}
	s.must(a.Sync())
	for k, got := range a.Gather(indices, []int64{-1})[1:] {
		if got != want[indices[k]] {
			s.Fatalf("element %d is %d, want %d", indices[k], got, want[indices[k]])
		}
	}
	for k, got := range a.Local() {
		if index := owners.Global(s.world.Rank(), k); got != want[index] {
			s.Fatalf("element %d is %d at its owner, want %d", index, got, want[index])
		}
	}
	s.must(a.Sync())
}

func aRankSeesItsOwnWrites(s scene) {
	owners := pgas.Cyclic(int64(s.world.Size()), s.world.Size())
	a, sums, next := s.array(owners), s.sums(owners), int64((s.world.Rank()+1)%s.world.Size())
	for round := range int64(20) {
		a.Put(next, round)
		sums.UpdateOne(next, 2)
		sameElements(s, "read back", []int64{a.Get(next), sums.Get(next)}, []int64{round, 2*round + 2})
	}
	s.must(a.Sync())
	s.must(sums.Sync())
}

func updatesMatchASerialFold(s scene) {
	foldIntegers[uint8](s)
	foldIntegers[int32](s)
	foldIntegers[uint32](s)
	foldIntegers[int64](s)
	foldIntegers[uint64](s)
	foldOrdered(s, func(bits uint64) float64 { return float64(int16(bits)) / 4 })
	// Too long for a tally.
	fold(s, mpi.Max, 1<<22+1, func(bits uint64) uint8 { return uint8(bits) / 2 }, func(a, b uint8) uint8 { return max(a, b) })
}

func foldIntegers[T uint8 | int32 | uint32 | int64 | uint64](s scene) {
	value := func(bits uint64) T { return T(bits) }
	foldOrdered(s, value)
	fold(s, mpi.And, 400, value, func(a, b T) T { return a & b })
	fold(s, mpi.Or, 400, value, func(a, b T) T { return a | b })
	fold(s, mpi.Xor, 400, value, func(a, b T) T { return a ^ b })
}

func foldOrdered[T mpi.Number](s scene, value func(bits uint64) T) {
	if reflect.TypeFor[T]().Size() > 1 {
		fold(s, mpi.Sum, 400, value, func(a, b T) T { return a + b })
	}
	fold(s, mpi.Min, 400, value, func(a, b T) T { return min(a, b) })
	fold(s, mpi.Max, 400, value, func(a, b T) T { return max(a, b) })
}

// fold updates an array in each of the three ways, in phases that are short enough for a list and too long for one.
func fold[T mpi.Number](s scene, op mpi.Op, n int64, value func(bits uint64) T, apply func(a, b T) T) {
	a, err := pgas.NewAtomicArray[T](s.world, pgas.Cyclic(n, s.world.Size()), op, s.transport)
	s.must(err)
	random := rand.New(rand.NewPCG(3, 4))
	want := slices.Repeat([]T{value(random.Uint64())}, int(n))
	s.must(a.Fill(want[0]))
	var touched []int64
	for _, count := range []int{30, 600, 30, 600} {
		for rank := range s.world.Size() {
			indices, values := randomIndices(random.Int(), count, n), make([]T, count)
			for k, index := range indices {
				values[k] = value(random.Uint64())
				want[index] = apply(want[index], values[k])
			}
			if touched = append(touched, indices...); rank == s.world.Rank() {
				a.FetchUpdate(indices[:10], values[:10], nil)
				a.Update(indices[10:count/2], values[10:count/2])
				for k := count / 2; k < count; k++ {
					a.UpdateOne(indices[k], values[k])
				}
			}
		}
		s.must(a.Sync())
		for k, got := range a.Gather(touched, nil) {
			if got != want[touched[k]] {
				s.Fatalf("%v of %T: element %d is %v, want %v", op, got, touched[k], got, want[touched[k]])
			}
		}
		s.must(a.Sync())
	}
	total, err := a.Reduce(op)
	s.must(err)
	for _, v := range want[1:] {
		want[0] = apply(want[0], v)
	}
	sameElements(s, fmt.Sprintf("%v over all %T", op, total), []T{total}, want[:1])
	s.must(a.Free())
}

func fetchedSumsAreTickets(s scene) {
	const counters, draws = 5, 400
	a := s.sums(pgas.Cyclic(counters, s.world.Size()))
	indices := slices.Repeat(allIndices(counters), draws)
	var tickets []int64
	for part := range slices.Chunk(indices, 13) {
		tickets = a.FetchUpdate(part, slices.Repeat([]int64{1}, len(part)), tickets)
	}
	s.must(a.Sync())
	drawn := make([]int64, counters*draws*s.world.Size())
	for k, ticket := range tickets {
		drawn[ticket*counters+indices[k]]++
	}
	s.must(mpi.Allreduce(s.world, mpi.Sum, drawn))
	sameElements(s, "times each ticket was drawn", drawn, slices.Repeat([]int64{1}, len(drawn)))
}

func smallUpdatesAreMerged(s scene) {
	const n, updates = 100, 5000
	a := s.sums(pgas.Block(n, s.world.Size()))
	for k := range int64(updates) {
		a.UpdateOne(k%n, 1)
	}
	s.must(a.Sync())
	want := pgas.Counters{Elements: updates, Operations: int64(s.world.Size()), Bytes: 8 * n}
	if s.transport == window.MPI {
		want.MPICalls = want.Operations
	}
	if got := a.Counters(); got != want {
		s.Errorf("the counters are %+v, want %+v", got, want)
	}
}

func steadyStateDoesNotAllocate(s scene) {
	owners := pgas.Cyclic(1<<14, s.world.Size())
	b, a, sums := s.bitmap(owners), s.array(owners), s.sums(owners)
	indices, mine := randomIndices(1, 5000, owners.Len()), int64(s.world.Rank())
	room := make([]int64, 0, len(indices))
	allocations := testing.AllocsPerRun(5, func() {
		for _, batch := range [][]int64{indices[:1], indices[:20], indices} {
			b.Claim(batch, room)
			b.Set(batch)
			sums.Update(batch, batch)
			sums.UpdateOne(mine, 1)
			sums.FetchUpdate(batch, batch, room)
			a.Gather(batch, room)
		}
		s.must(a.Sync())
		a.Put(mine, a.Get(mine))
		s.must(b.Sync())
		s.must(a.Sync())
		s.must(sums.Sync())
	})
	if allocations > 0 {
		s.Errorf("a round allocates %v times", allocations)
	}
}
