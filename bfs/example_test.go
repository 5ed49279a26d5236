package bfs_test

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// A search of a 3×3 mesh from a corner, checked against the input. The same program runs on any number of ranks.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		in, err := input.Open(world, []string{"grid:3x3"}, input.Options{})
		if err != nil {
			return err
		}
		g, err := graph.Build(in, graph.Options{})
		if err != nil {
			return err
		}
		defer g.Free()
		searcher, err := bfs.New(g, bfs.Options{Variant: bfs.FetchOr, Deterministic: true})
		if err != nil {
			return err
		}
		defer searcher.Free()

		result, err := searcher.Search(0)
		if err != nil {
			return err
		}
		fmt.Println("rank", world.Rank(), "has the levels", result.Levels(), "and the parents", result.Parents)

		validator, err := bfs.NewValidator(in, g.Owners(), g.Threads())
		if err != nil {
			return err
		}
		defer validator.Free()
		edges, err := validator.Check(result.Root, result.Parents, nil)
		if err != nil {
			return err
		}
		fmt.Println("valid on", edges, "edges")
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// rank 0 has the levels [0 1 2 1 2 3 2 3 4] and the parents [0 0 1 0 3 4 3 6 7]
	// valid on 12 edges
}
