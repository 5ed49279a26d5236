package components_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/kernels/components"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Six vertices and three edges. On several ranks, each prints its own vertices' values.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		edges := []edgelist.Edge{{From: 4, To: 0}, {From: 2, To: 4}, {From: 1, To: 5}}
		in, err := input.FromEdges(world, 6, true, edges)
		if err != nil {
			return err
		}
		g, err := graph.Build(in, graph.Options{})
		if err != nil {
			return err
		}
		defer g.Free()

		result, err := components.Run(g, window.Auto)
		if err != nil {
			return err
		}
		fmt.Println(result.Count, "components:", result.Labels)
		return components.Validate(in, g.Owners(), result.Labels)
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 3 components: [0 1 0 3 0 1]
}
