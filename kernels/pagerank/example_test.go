package pagerank_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/kernels/pagerank"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// A path of three vertices. On several ranks, each prints its own vertices' values.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		in, err := input.Open(world, []string{"path:3"}, input.Options{})
		if err != nil {
			return err
		}
		g, err := graph.Build(in, graph.Options{})
		if err != nil {
			return err
		}
		defer g.Free()

		const damping, iterations = 0.85, 100
		result, err := pagerank.Run(g, damping, iterations, window.Auto)
		if err != nil {
			return err
		}
		fmt.Printf("%.3f\n", result.Scores)
		return pagerank.Validate(in, g.Owners(), damping, iterations, result.Scores)
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: [0.257 0.486 0.257]
}
