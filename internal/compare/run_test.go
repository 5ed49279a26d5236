package compare_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/report"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func TestOnRanks(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 6}, func(t *testing.T, world *mpi.Comm) {
		t.Run("measurements", func(t *testing.T) { testMeasurements(t, world) })
		t.Run("disagreement", func(t *testing.T) { testDisagreement(t, world) })
		t.Run("sketch", func(t *testing.T) { testSketch(t, world) })
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(world *mpi.Comm, generator string) *input.Graph {
	return must(input.Open(world, []string{generator}, input.Options{}))
}

func build(in *input.Graph, grid pgas.Grid) *graph.Graph {
	return must(graph.Build(in, graph.Options{Owners: pgas.Cyclic(in.Vertices, in.Comm().Size()), Grid: grid, Threads: 1}))
}

// newTrial has the 1d layout of one input, and the 2d layout of another.
func newTrial(in, in2d *input.Graph, names string, roots ...int64) *compare.Trial {
	grid := pgas.SquarestGrid(in.Comm().Size())
	entries, _, err := compare.Plan(compare.Choice{Names: strings.Fields(names), Grid: grid})
	return &compare.Trial{
		Input: in, Graphs: map[string]*graph.Graph{"1d": build(in, pgas.Grid{}), "2d": build(in2d, grid)},
		Entries: must(entries, err), Roots: roots, Rounds: 2,
	}
}

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}

func testMeasurements(t *testing.T, world *mpi.Comm) {
	in, ranks := open(world, "grid:8x6"), int64(world.Size())
	trial := newTrial(in, in, "liu-baseline fetch-or alltoallv+2d", 0)
	trial.Validator = must(bfs.NewValidator(in, trial.Graphs["1d"].Owners(), 1))
	c := must(trial.Run())
	if c.Baseline != "liu-baseline" || !slices.Equal(c.Roots, []string{"0"}) || !c.Validated {
		t.Errorf("got baseline %q, roots %q, validated %v", c.Baseline, c.Roots, c.Validated)
	}
	for _, v := range c.Variants {
		var sizes []int64
		for _, level := range v.Levels {
			sizes = append(sizes, level.Frontier)
		}
		if want := []int64{1, 2, 3, 4, 5, 6, 6, 6, 5, 4, 3, 2, 1}; !slices.Equal(sizes, want) {
			t.Errorf("%s has frontiers %v, want %v", v.Name, sizes, want)
		}
		if v.Spread.Min <= 0 || v.Spread.Min > v.Seconds || v.Seconds > v.Spread.Max || v.Speedup != c.Variants[0].Seconds/v.Seconds {
			t.Errorf("%s has time %g, spread %+v and speedup %g", v.Name, v.Seconds, v.Spread, v.Speedup)
		}
		if off := sum(v.Traffic.Cells) - v.BytesSent; max(off, -off) > ranks*ranks/2 { // each cell is a rounded mean
			t.Errorf("%s sent %d bytes, and its traffic adds up to %d more", v.Name, v.BytesSent, off)
		}
	}
	// At each of 13 levels every rank sends every other its whole bitmap and an 8-byte count.
	perPair := 13 * (48/ranks/8 + 8)
	for i, bytes := range c.Variants[0].Traffic.Cells {
		if from, to := int64(i)/ranks, int64(i)%ranks; bytes != perPair && from != to || bytes != 0 && from == to {
			t.Errorf("the baseline moved %d bytes from rank %d to %d, want %d between any two", bytes, from, to, perPair)
		}
	}
}

// The layouts hold different graphs, in which only vertex 11 differs in level: one has an edge from 0 to it.
func testDisagreement(t *testing.T, world *mpi.Comm) {
	var edges []edgelist.Edge
	for v := int64(0); v < 11 && world.Rank() == 0; v++ {
		edges = append(edges, edgelist.Edge{From: v, To: v + 1})
	}
	path := must(input.FromEdges(world, 12, true, edges))
	shortcut := must(input.FromEdges(world, 12, true, append(edges, edgelist.Edge{From: 0, To: 11})))
	_, err := newTrial(path, shortcut, "put put+2d", 0).Run()
	for _, want := range []string{`from root "0", vertex "11"`, "level 11 with put", "level 1 with put+2d"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}

	trial := newTrial(path, shortcut, "put+2d", 0)
	trial.Validator = must(bfs.NewValidator(path, trial.Graphs["1d"].Owners(), 1))
	if _, err := trial.Run(); err == nil || !strings.HasPrefix(err.Error(), "put+2d: ") {
		t.Errorf("a tree with an edge that the input lacks gave %v", err)
	}
}

// With a cell for each vertex, the arcs inside a rank's outline must be those that it holds.
func testSketch(t *testing.T, world *mpi.Comm) {
	in := open(world, "kron:7")
	for _, grid := range []pgas.Grid{{Rows: 1, Columns: world.Size()}, pgas.SquarestGrid(world.Size())} {
		g := build(in, grid)
		m := must(compare.Sketch(g, "any"))
		for _, picture := range []report.Square{m.ByID, m.ByDegree} {
			if got := sum(picture.Cells); got != 2*g.Edges() {
				t.Errorf("grid %v: the picture has %d arcs, want %d", grid, got, 2*g.Edges())
			}
			b, inside := m.Blocks[world.Rank()], int64(0)
			for row := int(b.Top * 128); row < int(b.Bottom*128); row++ {
				inside += sum(picture.Cells[row*128:][int(b.Left*128):int(b.Right*128)])
			}
			if held := g.Out().Storage().Arcs(); inside != held || b.Arcs != held {
				t.Errorf("grid %v: the outline has %d arcs and says %d, but the rank holds %d", grid, inside, b.Arcs, held)
			}
		}
	}
}
