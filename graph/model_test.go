package graph_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// model is a whole graph in the plainest form, which every rank has, together with the same graph as an input.
type model struct {
	mesh  bool // whose slots are in clusters, not in order of degree
	input *input.Graph
	// out and in list each vertex's distinct neighbours, rising. For an undirected graph they are equal.
	out, in [][]int64
	// ends counts how often each vertex is the end of a listed edge that is not a loop.
	ends []int
}

func newModel(in *input.Graph, edges []edgelist.Edge) *model {
	m := &model{input: in, out: make([][]int64, in.Vertices), in: make([][]int64, in.Vertices), ends: make([]int, in.Vertices)}
	addArc := func(from, to int64) { m.out[from], m.in[to] = append(m.out[from], to), append(m.in[to], from) }
	for _, e := range edges {
		if e.From == e.To {
			continue
		}
		m.ends[e.From]++
		m.ends[e.To]++
		if addArc(e.From, e.To); !in.Directed {
			addArc(e.To, e.From)
		}
	}
	for _, lists := range [][][]int64{m.out, m.in} {
		for v := range lists {
			slices.Sort(lists[v])
			lists[v] = slices.Compact(lists[v])
		}
	}
	return m
}

// listed deals out the edges so that rank 0 has none, unless it is alone.
func listed(t *testing.T, c *mpi.Comm, vertices int64, directed bool, edges []edgelist.Edge) *model {
	t.Helper()
	var mine []edgelist.Edge
	for i, e := range edges {
		if max(i%c.Size(), min(1, c.Size()-1)) == c.Rank() {
			mine = append(mine, e)
		}
	}
	in, err := input.FromEdges(c, vertices, directed, mine)
	must(t, err)
	return newModel(in, edges)
}

func generated(t *testing.T, c *mpi.Comm, spec string) *model {
	t.Helper()
	in, err := input.Open(c, []string{spec}, input.Options{})
	must(t, err)
	generator, _, err := generate.Parse(spec)
	must(t, err)
	var edges []edgelist.Edge
	for chunk := range generator.Chunks() {
		edges = generator.AppendChunk(edges, chunk)
	}
	return newModel(in, edges)
}

// skewedEdges have loops, repeats and hubs among the low vertices. Every fourth vertex has no edge.
func skewedEdges(seed uint64, vertices int64, count int) []edgelist.Edge {
	rng := rand.New(rand.NewPCG(seed, 0))
	end := func() int64 {
		v := rng.Int64N(vertices) >> rng.IntN(6)
		return v - v%4/3
	}
	edges := make([]edgelist.Edge, count)
	for i := range edges {
		edges[i] = edgelist.Edge{From: end(), To: end()}
	}
	return edges
}

// build makes the graph, and frees it when the test's body calls the second result.
func (m *model) build(t *testing.T, opts graph.Options) (*graph.Graph, func()) {
	t.Helper()
	g, err := graph.Build(m.input, opts)
	must(t, err)
	return g, func() { must(t, g.Free()) }
}

// check builds the graph and compares all that this rank holds with the model.
func (m *model) check(t *testing.T, opts graph.Options) {
	t.Helper()
	g, free := m.build(t, opts)
	defer free()
	var edges int64
	for _, list := range m.out {
		edges += int64(len(list))
	}
	if !m.input.Directed {
		edges /= 2
	}
	if g.Vertices() != m.input.Vertices || g.Edges() != edges || g.Directed() != m.input.Directed {
		t.Fatalf("%d vertices, %d edges, directed %t; want %d, %d, %t",
			g.Vertices(), g.Edges(), g.Directed(), m.input.Vertices, edges, m.input.Directed)
	}
	m.checkSlots(t, g)
	checkBlock(t, g, g.Out(), m.out)
	checkBlock(t, g, g.In(), m.in)
	m.checkSummary(t, g)
}

func (m *model) checkSlots(t *testing.T, g *graph.Graph) {
	t.Helper()
	me, slots := g.Comm().Rank(), 0
	wholeMatrix := m.input.Matrix != nil // which may keep every vertex, in order
	for local := range g.Owners().Count(me) {
		v := g.Owners().Global(me, local)
		slot, ok := g.Slot(local)
		if ok != (m.ends[v] > 0) && (!ok || !wholeMatrix) {
			t.Fatalf("vertex %d has %d edges, and whether it has a slot is %t", v, m.ends[v], ok)
		}
		if !ok {
			continue
		}
		slots++
		if int(g.Locals()[slot]) != local || int(g.Degrees()[slot]) != len(m.out[v]) {
			t.Fatalf("vertex %d: its slot has place %d and degree %d, want %d and %d", v, g.Locals()[slot], g.Degrees()[slot], local, len(m.out[v]))
		}
	}
	if len(g.Locals()) != slots || len(g.Degrees()) != slots {
		t.Fatalf("%d places and %d degrees for %d slots", len(g.Locals()), len(g.Degrees()), slots)
	}
	ends := func(local uint32) int { return m.ends[g.Owners().Global(me, int(local))] }
	if !wholeMatrix && !m.mesh && !slices.IsSortedFunc(g.Locals(), func(u, v uint32) int { return cmp.Compare(ends(v), ends(u)) }) {
		t.Fatal("the slots are not in order of falling degree")
	}
}

// checkBlock wants exactly those arcs of the lists whose source is owned in this rank's grid column,
// and whose target is owned in its grid row.
func checkBlock(t *testing.T, g *graph.Graph, block *graph.Block, lists [][]int64) {
	t.Helper()
	var want []edgelist.Edge
	for from, list := range lists {
		for _, to := range list {
			if g.Grid().Owner(g.Owners(), to, int64(from)) == g.Comm().Rank() {
				want = append(want, edgelist.Edge{From: int64(from), To: to})
			}
		}
	}
	if got := arcsOf(t, block, false); !slices.Equal(got, want) {
		t.Fatalf("the block has the %d arcs %v…, want the %d arcs %v…", len(got), got[:min(len(got), 20)], len(want), want[:min(len(want), 20)])
	}
	if !slices.Equal(arcsOf(t, block.Transposed(), true), want) {
		t.Fatal("the transposed block has other arcs")
	}
	myRow, myColumn := g.Grid().Position(g.Comm().Rank())
	checkSide(t, g, block.Rows, func(member int) int { return g.Grid().Rank(member, myColumn) })
	checkSide(t, g, block.Columns, func(member int) int { return g.Grid().Rank(myRow, member) })
}

func arcsOf(t *testing.T, block *graph.Block, reversed bool) []edgelist.Edge {
	t.Helper()
	var arcs []edgelist.Edge
	var scratch []uint32
	for row := range block.Rows.Halo.Len() {
		columns := block.Neighbors(row, &scratch)
		if !slices.IsSorted(columns) {
			t.Fatalf("row %d does not rise: %v", row, columns)
		}
		for _, column := range columns {
			from, to := block.Rows.Vertices[row], block.Columns.Vertices[column]
			if reversed {
				from, to = to, from
			}
			arcs = append(arcs, edgelist.Edge{From: from, To: to})
		}
	}
	slices.SortFunc(arcs, func(a, b edgelist.Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	return arcs
}

// checkSide makes sure that mirror and owner mean the same vertex by each position.
func checkSide(t *testing.T, g *graph.Graph, side graph.Side, rankOf func(member int) int) {
	t.Helper()
	line := side.Halo.Comm()
	own := make([]int64, len(g.Locals()))
	for slot, local := range g.Locals() {
		own[slot] = g.Owners().Global(g.Comm().Rank(), int(local))
	}
	bySlot, err := mpi.NewExchanger[int64](line).Exchange(slices.Repeat([][]int64{own}, line.Size()))
	must(t, err)
	for member := range line.Size() {
		start, end := side.Halo.Segment(member)
		for position := start; position < end; position++ {
			_, slot := side.Halo.Locate(uint32(position))
			v := side.Vertices[position]
			if owner, _ := g.Owners().Locate(v); v != bySlot[member][slot] || owner != rankOf(member) {
				t.Fatalf("position %d is vertex %d of rank %d, want %d of %d", position, v, owner, bySlot[member][slot], rankOf(member))
			}
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkBadInput(t *testing.T, err error, want string) {
	t.Helper()
	if fault.Code(err) != fault.BadInput || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v with exit code %d, want bad input that says %q", err, fault.Code(err), want)
	}
}
