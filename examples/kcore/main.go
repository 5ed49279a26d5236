// Kcore counts the vertices in a graph's k-core: the largest subgraph in which each has at least k neighbours.
// docs/tutorial.md explains it step by step.
//
//	mpirun -n 4 kcore -k 8 kron:16
package main

import (
	"errors"
	"flag"
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func main() {
	k := flag.Int64("k", 2, "the fewest neighbours that a vertex may have")
	flag.Parse()
	mpi.Main(func(world *mpi.Comm) error {
		in, err := input.Open(world, flag.Args(), input.Options{Direction: input.Undirected})
		if err != nil {
			return err
		}
		g, err := graph.Build(in, graph.Options{})
		if err != nil {
			return err
		}
		defer g.Free()

		size, err := coreSize(g, *k)
		if err == nil && world.Rank() == 0 {
			fmt.Printf("the %d-core has %d of %d vertices\n", *k, size, g.Vertices())
		}
		return err
	})
}

// coreSize peels off vertices with fewer than k neighbours until none is left to peel. It is collective.
func coreSize(g *graph.Graph, k int64) (int64, error) {
	world, owners := g.Comm(), g.Owners()
	degrees, err := pgas.NewAtomicArray[int64](world, owners, mpi.Sum, window.Auto)
	if err != nil {
		return 0, err
	}
	defer degrees.Free()
	doomed, err := pgas.NewQueue[int](world, window.Auto)
	if err != nil {
		return 0, err
	}
	defer doomed.Free()

	own := degrees.Local()
	for slot, local := range g.Locals() {
		own[local] = int64(g.Degrees()[slot])
	}
	for local, degree := range own {
		if degree < k {
			doomed.Push(world.Rank(), local)
		}
	}

	remaining := g.Vertices()
	for {
		if err := errors.Join(degrees.Sync(), doomed.Sync()); err != nil {
			return 0, err
		}
		if doomed.Len() == 0 {
			return remaining, nil
		}
		remaining -= doomed.Len()

		neighbors, minusOnes := neighborsOf(g, doomed.Pop(nil))
		for i, before := range degrees.FetchUpdate(neighbors, minusOnes, nil) {
			if before == k {
				rank, local := owners.Locate(neighbors[i])
				doomed.Push(rank, local)
			}
		}
	}
}

// neighborsOf lists the neighbours of some of this rank's vertices, with a -1 for each.
func neighborsOf(g *graph.Graph, locals []int) (neighbors, minusOnes []int64) {
	var scratch []uint32
	for _, local := range locals {
		slot, hasEdges := g.Slot(local)
		if !hasEdges {
			continue
		}
		for _, column := range g.Out().Neighbors(int(slot), &scratch) {
			neighbors = append(neighbors, g.Out().Columns.Vertices[column])
			minusOnes = append(minusOnes, -1)
		}
	}
	return neighbors, minusOnes
}
