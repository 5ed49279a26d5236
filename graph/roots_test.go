package graph_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func checkRoots(t *testing.T, world *mpi.Comm) {
	t.Helper()
	const vertices = 9001
	edges := skewedEdges(1, vertices, 300)
	// Two hubs of one degree, the first on the later rank.
	for to := range int64(50) {
		edges = append(edges, edgelist.Edge{From: 7, To: 100 + to}, edgelist.Edge{From: 11, To: 100 + to})
	}
	alone, err := world.Split(world.Rank(), 0)
	must(t, err)
	defer func() { must(t, alone.Free()) }()
	whole, freeWhole := listed(t, alone, vertices, true, edges).build(t, graph.Options{Threads: 1})
	defer freeWhole()
	m := listed(t, world, vertices, true, edges)
	owners, err := pgas.Table(slices.Repeat([]int32{int32(world.Size() - 1), 0, 0, 0, 0, 0, 0}, vertices)[:vertices], world.Size())
	must(t, err)
	spread, freeSpread := m.build(t, graph.Options{Owners: owners, Grid: pgas.SquarestGrid(world.Size()), Threads: 1})
	defer freeSpread()

	if hub, err := spread.Hub(); hub != 7 || err != nil {
		t.Errorf("the hub is %d, %v; want 7", hub, err)
	}
	checkDegreesOf(t, spread, m)
	checkRandomRoots(t, spread, whole, m)
	checkRootsWithoutEdges(t, world)
}

func checkDegreesOf(t *testing.T, g *graph.Graph, m *model) {
	t.Helper()
	asked := []int64{7, 3, 0, 7, 100, g.Vertices() - 1}
	degrees, err := g.DegreesOf(asked)
	must(t, err)
	for i, v := range asked {
		if degrees[i] != int64(len(m.out[v])) {
			t.Errorf("vertex %d has degree %d, want %d", v, degrees[i], len(m.out[v]))
		}
	}
	for _, v := range []int64{-1, g.Vertices()} {
		_, err = g.DegreesOf([]int64{0, v})
		checkBadInput(t, err, fmt.Sprint("vertex ", v))
	}
}

func checkRandomRoots(t *testing.T, spread, whole *graph.Graph, m *model) {
	t.Helper()
	draw := func(g *graph.Graph, n int, seed uint64) []int64 {
		roots, err := g.RandomRoots(n, seed)
		must(t, err)
		return roots
	}
	if got, want := draw(spread, 64, 1), draw(whole, 64, 1); len(got) != 64 || !slices.Equal(got, want) {
		t.Errorf("the roots are %v, but %v on one rank", got, want)
	}
	if slices.Equal(draw(spread, 64, 1), draw(spread, 64, 2)) {
		t.Error("two seeds give the same roots")
	}
	var sources []int64
	for v, list := range m.out {
		if len(list) > 0 {
			sources = append(sources, int64(v))
		}
	}
	if got := slices.Sorted(slices.Values(draw(spread, len(m.out), 3))); !slices.Equal(got, sources) {
		t.Errorf("asking for all roots gives %v, want %v", got, sources)
	}
}

func checkRootsWithoutEdges(t *testing.T, world *mpi.Comm) {
	t.Helper()
	for _, vertices := range []int64{0, 3} {
		g, free := listed(t, world, vertices, false, nil).build(t, graph.Options{Threads: 1})
		if roots, err := g.RandomRoots(4, 1); len(roots) > 0 || err != nil {
			t.Errorf("%d vertices and no edges have the roots %v, %v", vertices, roots, err)
		}
		if hub, err := g.Hub(); vertices == 0 {
			checkBadInput(t, err, "no vertices")
		} else if hub != 0 || err != nil {
			t.Errorf("with no edges the hub is %d, %v; want 0", hub, err)
		}
		free()
	}
}
