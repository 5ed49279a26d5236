// Importer uses packages bfs and pgas from a module of its own.
package main

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func main() {
	mpi.Main(func(world *mpi.Comm) error {
		stats, err := searchMesh(world)
		if err != nil {
			return err
		}
		claimed, err := claimAll(world, 100)
		if err == nil && world.Rank() == 0 {
			fmt.Printf("%d vertices in %d levels; %d bits claimed\n", stats.Reached, len(stats.Levels), claimed)
		}
		return err
	})
}

func searchMesh(world *mpi.Comm) (*bfs.Stats, error) {
	in, err := input.Open(world, []string{"grid:4x3"}, input.Options{})
	if err != nil {
		return nil, err
	}
	g, err := graph.Build(in, graph.Options{})
	if err != nil {
		return nil, err
	}
	searcher, err := bfs.New(g, bfs.Options{})
	if err != nil {
		return nil, err
	}
	result, err := searcher.Search(0)
	if err != nil {
		return nil, err
	}
	return result.Stats()
}

// claimAll has every rank claim every bit, and counts the wins.
func claimAll(world *mpi.Comm, bits int64) (int64, error) {
	bitmap, err := pgas.NewBitmap(world, pgas.Cyclic(bits, world.Size()), window.Auto)
	if err != nil {
		return 0, err
	}
	var all []int64
	for bit := range bits {
		all = append(all, bit)
	}
	wins := []int64{int64(len(bitmap.Claim(all, nil)))}
	if err := bitmap.Sync(); err != nil {
		return 0, err
	}
	err = mpi.Allreduce(world, mpi.Sum, wins)
	return wins[0], err
}
