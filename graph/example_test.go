package graph_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Each rank walks the rows of its own vertices. This is the output of one rank; under mpirun they share the lines.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		var mine []edgelist.Edge
		if world.Rank() == 0 {
			mine = []edgelist.Edge{{From: 0, To: 3}, {From: 3, To: 1}, {From: 3, To: 4}, {From: 1, To: 4}, {From: 2, To: 2}}
		}
		in, err := input.FromEdges(world, 5, false, mine)
		if err != nil {
			return err
		}
		g, err := graph.Build(in, graph.Options{})
		if err != nil {
			return err
		}

		block := g.Out()
		var scratch []uint32
		for slot := range g.Locals() {
			var neighbors []int64
			for _, position := range block.Neighbors(slot, &scratch) {
				neighbors = append(neighbors, block.Columns.Vertices[position])
			}
			fmt.Println("slot", slot, "is vertex", block.Rows.Vertices[slot], "with neighbours", neighbors)
		}
		return g.Free()
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// slot 0 is vertex 3 with neighbours [1 4 0]
	// slot 1 is vertex 1 with neighbours [3 4]
	// slot 2 is vertex 4 with neighbours [3 1]
	// slot 3 is vertex 0 with neighbours [3]
}
