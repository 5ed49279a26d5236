package color_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/kernels/color"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// A star, whose centre has the highest degree and so goes first. On several ranks, each prints its own vertices' values.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		edges := []edgelist.Edge{{From: 2, To: 0}, {From: 2, To: 1}, {From: 2, To: 3}}
		in, err := input.FromEdges(world, 4, false, edges)
		if err != nil {
			return err
		}
		g, err := graph.Build(in, graph.Options{})
		if err != nil {
			return err
		}
		defer g.Free()

		result, err := color.Run(g, window.Auto)
		if err != nil {
			return err
		}
		fmt.Println(result.Count, "colours:", result.Colors)
		return color.Validate(in, g.Owners(), result.Colors)
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 2 colours: [1 1 0 1]
}
