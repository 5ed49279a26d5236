package pgas_test

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func everyBitHasOneWinner(s scene) {
	for _, owners := range s.maps(5000) {
		for _, batch := range []int{1, 7, 9000} {
			contend(s, owners, min(9000, 300*batch), batch)
		}
	}
	contend(s, pgas.Cyclic(2, s.world.Size()), 10, 3)
	contend(s, pgas.Cyclic(1<<26, s.world.Size()), 500, 250)          // sparse enough to be sorted
	contend(s, pgas.Block(1<<16, s.world.Size()), 1<<20+99, 1<<20+99) // more than one piece
}

// contend has all ranks claim the same candidates, with repeats, at the same time.
func contend(s scene, owners pgas.Map, count, batch int) {
	b := s.bitmap(owners)
	candidates := randomIndices(batch, count, owners.Len())
	var won []int64
	for part := range slices.Chunk(slices.Clone(candidates), batch) {
		won = append(won, b.Claim(part, part[:0])...)
	}
	set, err := b.Count()
	s.must(err)

	wins := make(map[int64]int, min(count, int(owners.Len())))
	all, err := mpi.NewExchanger[int64](s.world).Exchange(slices.Repeat([][]int64{won}, s.world.Size()))
	s.must(err)
	for _, index := range slices.Concat(all...) {
		wins[index]++
	}
	for _, index := range candidates {
		if wins[index] != 1 {
			s.Fatalf("in batches of %d, bit %d has %d winners", batch, index, wins[index])
		}
	}
	for index := range wins {
		if rank, k := owners.Locate(index); rank == s.world.Rank() && b.Local()[k/64]>>(k%64)&1 == 0 {
			s.Fatalf("bit %d was won, but is clear at its owner", index)
		}
	}
	if set != int64(len(wins)) {
		s.Fatalf("%d bits are set, but %d were won", set, len(wins))
	}
}

func setAndClaimShareAPhase(s scene) {
	const n = 3000
	for _, owners := range s.maps(n) {
		b, want := s.bitmap(owners), make([]bool, n)
		for rank := range s.world.Size() {
			indices := randomIndices(rank, 600, n)
			for _, index := range indices {
				want[index] = true
			}
			if rank == s.world.Rank() {
				b.Set(indices[:300])
				b.Claim(indices[300:], nil)
				sameElements(s, "won after this rank set them", b.Claim(indices, nil), nil)
			}
		}
		s.must(b.Sync())
		sameElements(s, "bits", b.Gather(allIndices(n), nil), want)
		s.must(b.Sync())
	}
}
