package input_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// The file has a header and three edges between names. Vertices are numbered in order of id.
func ExampleOpen() {
	err := mpi.Run(func(world *mpi.Comm) error {
		in, err := input.Open(world, []string{"testdata/friends.csv"}, input.Options{Direction: input.Undirected})
		if err != nil {
			return err
		}
		vertex, err := in.Vertex("Bob")
		if err == nil && world.Rank() == 0 {
			fmt.Println(in.Vertices, "vertices,", in.Tuples, "edges; Bob is vertex", vertex)
		}
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 4 vertices, 3 edges; Bob is vertex 1
}
