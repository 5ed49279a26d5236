package pgas_test

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func misuseIsReportedEverywhere(s scene) {
	const n = 10
	owners, last := pgas.Cyclic(n, s.world.Size()), s.world.Size()-1
	b, a, sums := s.bitmap(owners), s.array(owners), s.sums(owners)
	for _, bad := range []int64{-1, n} {
		batch := []int64{0, bad}
		for _, misuse := range []struct {
			do   func()
			sync func() error
		}{
			{func() { b.Claim(batch, nil) }, b.Sync},
			{func() { b.Set(batch) }, b.Sync},
			{func() { b.Gather(batch, nil) }, b.Sync},
			{func() { sameElements(s, "a failed gather", a.Gather(batch, []int64{7, 7}[:0]), []int64{0, 0}) }, a.Sync},
			{func() { a.Scatter(batch, []int64{1, 1}) }, a.Sync},
			{func() { a.Put(bad, 1); a.Put(0, 1) }, a.Sync},
			{func() { a.Get(bad) }, a.Sync},
			{func() { sums.Update(batch, []int64{1, 1}) }, sums.Sync},
			{func() { sums.UpdateOne(bad, 1); sums.UpdateOne(0, 1) }, sums.Sync},
			{func() { sums.FetchUpdate(batch, []int64{1, 1}, nil) }, sums.Sync},
		} {
			if s.world.Rank() == last {
				misuse.do()
			}
			s.refuses(misuse.sync(), fmt.Sprintf("on rank %d: index %d is out of range for a length of 10", last, bad))
		}
	}
	a.Scatter([]int64{0, 1}, []int64{1})
	s.refuses(a.Flush(), "2 indices came with 1 values")
	s.refuses(a.Sync(), "2 indices came with 1 values")
	_, err := a.Reduce(mpi.Replace)
	s.refuses(err, "replace cannot combine")

	set, err := b.Count()
	s.must(err)
	sameElements(s, "after refused writes", []int64{set, a.Get(0), sums.Get(0)}, []int64{0, 0, 0})
	a.Get(n)
	s.refuses(a.Free(), "out of range")
}

func constructorsRefuseDisagreement(s scene) {
	c, rank, ranks := s.world, s.world.Rank(), s.world.Size()
	_, err := pgas.NewBitmap(c, pgas.Block(5, ranks+1), s.transport)
	s.refuses(err, fmt.Sprintf("the ownership map is for %d ranks", ranks+1))
	_, err = pgas.NewBitmap(c, pgas.Map{}, s.transport)
	s.refuses(err, "the ownership map is for 0 ranks")
	_, err = pgas.NewBitmap(c, pgas.Block(-5, ranks), s.transport)
	s.refuses(err, "negative")
	_, err = pgas.NewArray[int64](c, pgas.Block(1<<60, ranks), s.transport)
	s.refuses(err, "too large")
	_, err = pgas.NewAtomicArray[float64](c, pgas.Block(5, ranks), mpi.Or, s.transport)
	s.refuses(err, "or cannot combine values of type float64")
	_, err = pgas.NewAtomicArray[uint8](c, pgas.Block(5, ranks), mpi.Sum, s.transport)
	s.refuses(err, "sum cannot combine values of type uint8")
	if ranks == 1 {
		return
	}
	_, err = pgas.NewBitmap(c, pgas.Block(int64(5+rank), ranks), s.transport)
	s.refuses(err, fmt.Sprintf("disagree on the length, from 5 to %d", 4+ranks))
	_, err = pgas.NewBitmap(c, pgas.Random(5, ranks, uint64(rank)), s.transport)
	s.refuses(err, "disagree on the ownership map")
	_, err = pgas.NewBitmap(c, pgas.Block(5, ranks), window.Transport(rank))
	s.refuses(err, "disagree on the transport")
	_, err = pgas.NewAtomicArray[int64](c, pgas.Block(5, ranks), mpi.Op(rank), s.transport)
	s.refuses(err, "disagree on the operation")
	if rank == 0 {
		_, err = pgas.NewArray[int64](c, pgas.Block(5, ranks), s.transport)
	} else {
		_, err = pgas.NewArray[float64](c, pgas.Block(5, ranks), s.transport)
	}
	s.refuses(err, "disagree on the element type")
}

func useAfterFreeIsAnError(s scene) {
	owners := pgas.Cyclic(8, s.world.Size())
	b, a, sums := s.bitmap(owners), s.array(owners), s.sums(owners)
	sums.Update(allIndices(8), allIndices(8))
	s.must(b.Free())
	s.must(a.Free())
	s.must(sums.Free())

	sameElements(s, "won", b.Claim([]int64{1}, nil), nil)
	sameElements(s, "the local part", a.Local(), nil)
	a.Put(1, a.Get(1))
	sums.UpdateOne(1, 1)
	_, err := sums.Reduce(mpi.Sum)
	for _, err := range []error{b.Sync(), b.Flush(), a.Sync(), a.Fill(1), sums.Sync(), err} {
		s.refuses(err, "used after Free")
	}
}
