package graph_test

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bfs-rma/bfs-rma/graph"
)

func (m *model) checkSummary(t *testing.T, g *graph.Graph) {
	t.Helper()
	got, err := g.Summary()
	must(t, err)
	owners := ownerOfEach(g.Owners())
	want := &graph.Summary{Degrees: make([]int64, 64), Ranks: slices.Clone(got.Ranks)}
	for rank := range g.Comm().Size() {
		want.Ranks[rank].Vertices, want.Ranks[rank].Arcs = int64(g.Owners().Count(rank)), 0
	}
	me, mirrored := g.Comm().Rank(), map[int64]bool{}
	for from, list := range m.out {
		if m.ends[from] == 0 {
			want.Isolated++
		}
		want.MaxDegree = max(want.MaxDegree, int64(len(list)))
		want.Degrees[bits.Len(uint(len(list)))]++
		for _, to := range list {
			holder := g.Grid().Owner(g.Owners(), to, int64(from))
			want.Ranks[holder].Arcs++
			if owners[from] != owners[to] && (g.Directed() || int64(from) < to) {
				want.CutEdges++
			}
			for _, end := range []int64{int64(from), to} {
				if holder == me && owners[end] != me {
					mirrored[end] = true
				}
			}
		}
	}
	want.Degrees = want.Degrees[:bits.Len64(uint64(want.MaxDegree))+1]
	want.Ranks[me].Bytes = g.Bytes()
	if m.input.Matrix == nil { // a matrix may mirror vertices that it has no arc for
		want.Ranks[me].Mirrored = int64(len(mirrored))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("the summary differs (-want +got):\n%s", diff)
	}
}
