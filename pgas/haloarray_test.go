package pgas_test

import (
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func aHaloArraySharesAndCollects(s scene) {
	const slots = 150
	ranks, me := s.world.Size(), s.world.Rank()
	mirrors := func(rank, owner, slot int) bool { return rank != owner && slot%(rank+2) == owner%2 }
	mirrored := make([][]uint32, ranks)
	for owner := range mirrored {
		for slot := range slots {
			if mirrors(me, owner, slot) {
				mirrored[owner] = append(mirrored[owner], uint32(slot))
			}
		}
	}
	halo, err := pgas.NewHalo(s.world, slots, mirrored)
	s.must(err)
	a, err := pgas.NewHaloArray[int64](halo, s.transport)
	s.must(err)

	own, sums := make([]int64, slots), make([]int64, slots)
	for slot := range slots {
		own[slot] = int64(1000*me + slot)
		for rank := range ranks {
			if rank == me || mirrors(rank, me, slot) {
				sums[slot] += own[slot]
			}
		}
	}
	copy(a.Local(), own)
	s.must(a.Share())
	for owner, list := range mirrored {
		start, _ := halo.Segment(owner)
		for k, slot := range list {
			sameElements(s, "a copy", a.Local()[start+k:][:1], []int64{int64(1000*owner) + int64(slot)})
		}
	}
	s.must(a.Collect(mpi.Sum))
	sameElements(s, "sums", a.Local()[:slots], sums)

	s.refuses(a.Collect(mpi.Replace), "replace cannot combine")
	s.must(a.Free())
	s.refuses(a.Share(), "used after Free")
}
