package kernels_test

import (
	"flag"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/kernels/color"
	"github.com/bfs-rma/bfs-rma/kernels/components"
	"github.com/bfs-rma/bfs-rma/kernels/pagerank"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

var benchmarkGraph = flag.String("graph", "kron:20", "the graph of BenchmarkKernels")

// BenchmarkKernels times whole runs, with the making of their windows. PageRank does 20 iterations.
func BenchmarkKernels(b *testing.B) {
	mpitest.Benchmark(b, []int{1, 2}, func(b *testing.B, c *mpi.Comm) {
		g := build(b, open(b, c, *benchmarkGraph, input.AsDeclared), graph.Options{})
		for _, transport := range transports {
			measure := func(name string, step func() error) { mpitest.Measure(b, c, name+"/"+transport.String(), 0, step) }
			measure("components", func() error { return errorOf(components.Run(g, transport)) })
			measure("color", func() error { return errorOf(color.Run(g, transport)) })
			measure("pagerank", func() error { return errorOf(pagerank.Run(g, 0.85, 20, transport)) })
		}
	})
}

func errorOf[T any](_ T, err error) error { return err }
