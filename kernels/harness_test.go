// Package kernels_test tests the three kernels together, so that they share each launch and each graph.
package kernels_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

var (
	must       = graphtest.Must
	transports = []window.Transport{window.Shared, window.MPI}
)

func TestKernels(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 3, 4}, func(t *testing.T, world *mpi.Comm) {
		for _, c := range []struct {
			name string
			run  func(*testing.T, *mpi.Comm)
		}{
			{"public component counts", publicComponentCounts},
			{"LDBC's answers", ldbcAnswers},
			{"DIMACS colourings", dimacsColorings},
			{"random graphs", randomGraphsMatchSerialKernels},
			{"generated graphs", generatedGraphsMatchSerialKernels},
			{"wrong components", wrongComponentsAreRejected},
			{"wrong colours", wrongColorsAreRejected},
			{"wrong ranks", wrongRanksAreRejected},
			{"bad parameters", badParametersAreRefused},
		} {
			t.Run(c.name, func(t *testing.T) { c.run(t, world) })
		}
	})
}

func open(tb testing.TB, c *mpi.Comm, source string, direction input.Direction) *input.Graph {
	tb.Helper()
	in, err := input.Open(c, []string{source}, input.Options{Direction: direction})
	must(tb, err)
	return in
}

// listed makes an input of edges that all ranks know.
func listed(tb testing.TB, c *mpi.Comm, vertices int64, directed bool, edges []edgelist.Edge) *input.Graph {
	tb.Helper()
	in, err := input.FromEdges(c, vertices, directed, edges[len(edges)*c.Rank()/c.Size():len(edges)*(c.Rank()+1)/c.Size()])
	must(tb, err)
	return in
}

func build(tb testing.TB, in *input.Graph, opts graph.Options) *graph.Graph {
	tb.Helper()
	g, err := graph.Build(in, opts)
	must(tb, err)
	tb.Cleanup(func() { must(tb, g.Free()) })
	return g
}

// randomSpread draws any partition, grid and number of threads.
func randomSpread(tb testing.TB, random *rand.Rand, in *input.Graph) graph.Options {
	tb.Helper()
	owners, err := graph.Partition(in, []string{"block", "cyclic", "random", "balanced"}[random.IntN(4)])
	must(tb, err)
	ranks := in.Comm().Size()
	grids := []pgas.Grid{{Rows: 1, Columns: ranks}, {Rows: ranks, Columns: 1}, pgas.SquarestGrid(ranks)}
	return graph.Options{Owners: owners, Grid: grids[random.IntN(len(grids))], Threads: 1 + random.IntN(2)}
}

// whole gives every rank the values of all vertices.
func whole[T mpi.Number](tb testing.TB, g *graph.Graph, own []T) []T {
	tb.Helper()
	all := make([]T, g.Vertices())
	for local, value := range own {
		all[g.Owners().Global(g.Comm().Rank(), local)] = value
	}
	must(tb, mpi.Allreduce(g.Comm(), mpi.Sum, all))
	return all
}

// own is the inverse of whole.
func own[T mpi.Number](c *mpi.Comm, owners pgas.Map, all []T) []T {
	part := make([]T, owners.Count(c.Rank()))
	for local := range part {
		part[local] = all[owners.Global(c.Rank(), local)]
	}
	return part
}

func sameValues[T comparable](tb testing.TB, what string, got, want []T) {
	tb.Helper()
	if len(got) != len(want) {
		tb.Fatalf("%d %s, want %d", len(got), what, len(want))
	}
	for v := range got {
		if got[v] != want[v] {
			tb.Fatalf("%s: vertex %d has %v, want %v", what, v, got[v], want[v])
		}
	}
}

func distinct[T int32 | int64](values []T) int64 {
	return int64(len(slices.Compact(slices.Sorted(slices.Values(values)))))
}
