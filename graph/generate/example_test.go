package generate_test

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph/generate"
)

func ExampleParse() {
	g, _, err := generate.Parse("grid:3x2")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(g.Vertices(), "vertices")
	for i := range g.Chunks() {
		fmt.Println(g.AppendChunk(nil, i))
	}
	// Output:
	// 6 vertices
	// [{0 1} {0 3} {1 2} {1 4} {2 5} {3 4} {4 5}]
}
