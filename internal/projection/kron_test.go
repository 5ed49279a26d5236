package projection

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/generate"
)

func TestClassesMatchTheGenerator(t *testing.T) {
	const scale, parts = 14, 8
	generated, err := generate.Kron(scale)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 0))
	partOf := random.Perm(1 << scale)
	neighbours := make([][]int64, 1<<scale)
	var edges []edgelist.Edge
	for chunk := range generated.Chunks() {
		edges = generated.AppendChunk(edges, chunk)
	}
	for _, e := range edges {
		if e.From != e.To {
			neighbours[e.From], neighbours[e.To] = append(neighbours[e.From], e.To), append(neighbours[e.To], e.From)
		}
	}
	var slots, arcs, mirrored float64
	for _, list := range neighbours {
		slices.Sort(list)
		slots, arcs = slots+float64(min(len(list), 1)), arcs+float64(len(slices.Compact(slices.Clone(list))))
		if slices.ContainsFunc(list, func(v int64) bool { return partOf[v]%parts == 0 }) {
			mirrored++
		}
	}

	g := newKron(scale)
	for what, c := range map[string]struct{ got, want, tolerance float64 }{
		"vertices with an edge":                  {g.slots().total(), slots, 0.02},
		"distinct arcs":                          {g.arcsOf(g.vertices), arcs, 0.02},
		"vertices with a neighbour in an eighth": {g.vertices.times(g.reach(g.vertices, parts)).total(), mirrored, 0.1},
	} {
		if math.Abs(c.got/c.want-1) > c.tolerance {
			t.Errorf("the model has %.0f %s, and the graph %.0f", c.got, what, c.want)
		}
	}
}

func TestSimulatedSearchesReachTheGraphOnce(t *testing.T) {
	for _, scale := range []int{12, 36} {
		g, random, giant := newKron(scale), rand.New(rand.NewPCG(1, 0)), 0
		for range 20 {
			reached := 0.0
			for _, l := range g.search(random) {
				reached += l.frontier.total()
			}
			if math.Abs(reached/g.slots().total()-1) < 0.03 {
				giant++
			}
		}
		if giant < 19 {
			t.Errorf("at scale %d only %d of 20 searches reach about as many vertices as have an edge", scale, giant)
		}
	}
}

// In each level of Liu's baseline a rank sends its bitmap and a sum to every peer, by two trees.
func TestBaselineOnPaper(t *testing.T) {
	load, err := Estimate(Job{Scale: 20, Ranks: 16}, Method{Variant: "allgather", Layout: "1d", Codec: "none", Direction: "top-down"})
	if err != nil {
		t.Fatal(err)
	}
	levels, bitmap := load.Control/(15*8), math.Ceil(newKron(20).slots().total()/16/8)
	want := Load{Data: levels * 15 * bitmap, Control: load.Control, Messages: levels * 30, Latencies: levels * 8, Relayed: levels * 4 * 8}
	if load != want || levels < 6 || levels > 8 {
		t.Errorf("got %+v in %g levels, want %+v in 6 to 8", load, levels, want)
	}
	if got := (Load{Data: 90, Relayed: 10, Latencies: 3}).Seconds(2, 0.5); got != 56 {
		t.Errorf("3 messages and 100 bytes take %g, want 56", got)
	}
}
