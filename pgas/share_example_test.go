package pgas_test

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// The ranks form a ring, and each has edges to two of the next one's 1000 vertices. So of that rank's frontier it
// hears of those two alone. Run on three ranks, rank 0 prints "rank 0 sees slot 20 of rank 1".
func ExampleFrontier_Share() {
	mpi.Main(func(world *mpi.Comm) error {
		const slots = 1000
		mirrored := make([][]uint32, world.Size())
		if next := (world.Rank() + 1) % world.Size(); next != world.Rank() {
			mirrored[next] = []uint32{10, 20}
		}
		halo, err := pgas.NewHalo(world, slots, mirrored)
		if err != nil {
			return err
		}
		mirror, err := pgas.NewMirror(halo, pgas.MirrorOptions{}) // pruned, compressed and one-sided
		if err != nil {
			return err
		}

		frontier := pgas.NewFrontier(slots)
		frontier.Add(20, 30)
		if err := frontier.Share(mirror); err != nil {
			return err
		}
		for _, position := range mirror.Frontier().Members() {
			if owner, slot := halo.Locate(position); owner != world.Rank() {
				fmt.Printf("rank %d sees slot %d of rank %d\n", world.Rank(), slot, owner)
			}
		}
		return mirror.Free()
	})
}
