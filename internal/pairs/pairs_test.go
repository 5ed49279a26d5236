package pairs

import (
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
)

func edgesOf(l List) (edges []edgelist.Edge) {
	for i := range l.Chunks() {
		edges = l.AppendChunk(edges, i)
	}
	return edges
}

// The first wide end comes late, and the edges fill several chunks.
func TestStoreKeepsAndReversesEdges(t *testing.T) {
	for _, last := range []int64{1<<32 - 1, MaxVertices - 1} {
		var c Chunk
		var want, reversed []edgelist.Edge
		for i := range int64(chunkEnds + 3) {
			want = append(want, edgelist.Edge{From: i, To: 3 * i})
		}
		want = append(want, edgelist.Edge{From: 5, To: last}, edgelist.Edge{From: 6, To: 7})
		for _, e := range want {
			c.Add(e.From, e.To)
			reversed = append(reversed, edgelist.Edge{From: e.To, To: e.From})
		}
		l := new(Store).Keep(nil, &c)
		clear(c.Low)
		if l.Chunks() != 3 || l.Len() != int64(len(want)) || !slices.Equal(edgesOf(l), want) {
			t.Errorf("up to %d: the %d edges in %d chunks are not those added", last, l.Len(), l.Chunks())
		}
		if !slices.Equal(edgesOf(l.WithReverses()), append(want, reversed...)) {
			t.Errorf("up to %d: the reverses are wrong", last)
		}
	}
}

func TestSetEndWidens(t *testing.T) {
	c := Chunk{Low: []uint32{1, 2, 3, 4}}
	c.SetEnd(1, 1<<40)
	c.SetEnd(2, 9)
	if got, want := edgesOf(List{c}), []edgelist.Edge{{From: 1, To: 1 << 40}, {From: 9, To: 4}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLargestIsFoundInEveryPlace(t *testing.T) {
	for n := 2; n < 40; n += 2 {
		for place := range n {
			c := Chunk{Low: slices.Repeat([]uint32{7}, n)}
			if c.Low[place] = 1 << 31; c.Largest() != 1<<31 {
				t.Errorf("place %d of %d: got %d", place, n, c.Largest())
			}
		}
	}
}
