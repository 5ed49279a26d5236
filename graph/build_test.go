package graph_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func everyGrid(ranks int) []pgas.Grid {
	var grids []pgas.Grid
	for rows := 1; rows <= ranks; rows++ {
		if ranks%rows == 0 {
			grids = append(grids, pgas.Grid{Rows: rows, Columns: ranks / rows})
		}
	}
	return grids
}

// awkwardModels are graphs that each take another path through a build.
func awkwardModels(t *testing.T, c *mpi.Comm) (names []string, models []*model) {
	t.Helper()
	// Three hubs with rising degrees in the thousands, which are ordered in another way than small degrees.
	var hubs []edgelist.Edge
	for i := range int64(15000) {
		hubs = append(hubs, edgelist.Edge{From: 6 * min(i/4500, 2), To: 20 + i%300})
	}
	for _, list := range []struct {
		name     string
		vertices int64
		edges    []edgelist.Edge
	}{
		{"no vertices", 0, nil},
		{"only a loop", 70, []edgelist.Edge{{From: 3, To: 3}}},
		{"two vertices", 2, []edgelist.Edge{{From: 1, To: 0}}},
		{"sparse", 1009, skewedEdges(1, 1009, 2000)},
		{"crowded", 131, skewedEdges(2, 131, 9000)},
		{"hubs", 320, hubs},
	} {
		for _, directed := range []bool{false, true} {
			names = append(names, fmt.Sprintf("%s,directed=%t", list.name, directed))
			models = append(models, listed(t, c, list.vertices, directed, list.edges))
		}
	}
	for _, spec := range []string{"kron:8", "dense:150:0.4", "dense:9:0.1", "dense:300:0.01"} {
		names, models = append(names, spec), append(models, generated(t, c, spec))
	}
	return names, models
}

func TestBuild(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 6}, func(t *testing.T, world *mpi.Comm) {
		partitions := []string{"auto", "block", "cyclic", "random", "balanced"}
		names, models := awkwardModels(t, world)
		for i, m := range models {
			for j, grid := range everyGrid(world.Size()) {
				partition := partitions[(i+j)%len(partitions)]
				t.Run(fmt.Sprintf("%s,%v,%s", names[i], grid, partition), func(t *testing.T) {
					owners, err := graph.Partition(m.input, partition)
					must(t, err)
					// Ranks need not have the same number of threads.
					m.check(t, graph.Options{Owners: owners, Grid: grid, Threads: 1 + (i/2+j+world.Rank())%3})
				})
			}
		}
		t.Run("many chunks", func(t *testing.T) { checkManyChunks(t, world) })
		t.Run("defaults", func(t *testing.T) { checkDefaults(t, world) })
		t.Run("memory", func(t *testing.T) { checkMemory(t, world) })
		t.Run("roots", func(t *testing.T) { checkRoots(t, world) })
		t.Run("wrong layouts", func(t *testing.T) { checkWrongLayouts(t, world) })
	})
}

// chunked is a list with as many chunks as a test likes.
type chunked [][]edgelist.Edge

func (c chunked) Chunks() int { return len(c) }

func (c chunked) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge { return append(dst, c[i]...) }

// checkManyChunks has the ranks run out of chunks in different rounds.
func checkManyChunks(t *testing.T, world *mpi.Comm) {
	t.Helper()
	var all []edgelist.Edge
	var mine chunked
	for rank := range world.Size() {
		for chunk := range 7 - rank {
			edges := skewedEdges(uint64(10*rank+chunk), 500, 40*chunk)
			if all = append(all, edges...); rank == world.Rank() {
				mine = append(mine, edges)
			}
		}
	}
	m := listed(t, world, 500, true, all)
	m.input.Edges = mine
	var fractions []float64
	m.check(t, graph.Options{Grid: pgas.SquarestGrid(world.Size()), Threads: 2, Progress: func(fraction float64) {
		fractions = append(fractions, fraction)
	}})
	if len(fractions) < 2 || !slices.IsSorted(fractions) || fractions[0] < 0 || fractions[len(fractions)-1] != 1 {
		t.Errorf("the progress was %v, want it to rise to 1", fractions)
	}
}

func checkDefaults(t *testing.T, world *mpi.Comm) {
	t.Helper()
	g, free := generated(t, world, "kron:6").build(t, graph.Options{})
	defer free()
	if g.Grid() != (pgas.Grid{Rows: 1, Columns: world.Size()}) || g.Threads() != world.Threads() || g.In() != g.Out() {
		t.Errorf("the grid is %v, with %d threads; whether In is Out: %t", g.Grid(), g.Threads(), g.In() == g.Out())
	}
}

func checkMemory(t *testing.T, world *mpi.Comm) {
	t.Helper()
	totalBytes := func(in *input.Graph, grid pgas.Grid) int64 {
		g, free := (&model{input: in}).build(t, graph.Options{Grid: grid, Threads: 1})
		defer free()
		bytes := []int64{g.Bytes()}
		must(t, mpi.Allreduce(world, mpi.Sum, bytes))
		return bytes[0]
	}
	const side, vertices = 2000, 200000
	matrix, err := input.Open(world, []string{fmt.Sprintf("dense:%d:0.33", side)}, input.Options{})
	must(t, err)
	hypersparse := listed(t, world, vertices, false, skewedEdges(1, vertices, 100)).input
	for _, grid := range everyGrid(world.Size()) {
		// As lists, it would take more than ten bits a pair.
		if bytes := totalBytes(matrix, grid); bytes < side*side/8 || bytes > 2*side*side/8 {
			t.Errorf("%v: a dense graph takes %d bytes, want one or two bits a pair", grid, bytes)
		}
		if bytes := totalBytes(hypersparse, grid); bytes > 5*vertices {
			t.Errorf("%v: 100 edges among %d vertices take %d bytes, want at most 5 a vertex", grid, vertices, bytes)
		}
	}
}

func checkWrongLayouts(t *testing.T, world *mpi.Comm) {
	t.Helper()
	in, ranks := listed(t, world, 10, false, nil).input, world.Size()
	for _, grid := range [][2]int{{2, ranks}, {1, ranks + 1}, {0, ranks}, {ranks, 0}, {-1, -ranks}, {2, math.MinInt + ranks/2}} {
		_, err := graph.Build(in, graph.Options{Grid: pgas.Grid{Rows: grid[0], Columns: grid[1]}})
		checkBadInput(t, err, fmt.Sprintf("the grid %dx%d does not match the %d ranks", grid[0], grid[1], ranks))
	}
	_, err := graph.Build(in, graph.Options{Owners: pgas.Block(11, ranks)})
	checkBadInput(t, err, "for 11 vertices")
	_, err = graph.Build(in, graph.Options{Owners: pgas.Cyclic(10, ranks+1)})
	checkBadInput(t, err, fmt.Sprintf("on %d ranks", ranks+1))

	huge, err := input.FromEdges(world, int64(ranks)<<32, false, nil)
	must(t, err)
	_, err = graph.Build(huge, graph.Options{})
	checkBadInput(t, err, "use more ranks")
}
