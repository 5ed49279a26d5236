package edgelist_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/generate"
)

// A list is read a chunk at a time, into one buffer.
func ExampleList() {
	list, _, err := generate.Parse("path:4")
	if err != nil {
		log.Fatal(err)
	}
	var edges []edgelist.Edge
	for chunk := range list.Chunks() {
		edges = list.AppendChunk(edges[:0], chunk)
		fmt.Println(edges)
	}
	// Output: [{0 1} {1 2} {2 3}]
}
