package generate

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/cpu/cputest"
)

// The expected values in this file are the output of the Graph500 reference, release 3.0.

func pairs(ends ...int64) (edges []edgelist.Edge) {
	for pair := range slices.Chunk(ends, 2) {
		edges = append(edges, edgelist.Edge{From: pair[0], To: pair[1]})
	}
	return edges
}

func allEdges(g Graph) (edges []edgelist.Edge) {
	for i := range g.Chunks() {
		edges = g.AppendChunk(edges, i)
	}
	return edges
}

func TestStream(t *testing.T) {
	s := origin
	for range order {
		s.next()
	}
	if want := (stream{322227026, 531570115, 1424981115, 1111973825, 147993513}); s != want {
		t.Errorf("the first terms are %v, want %v", s, want)
	}
	if got, want := streamAt(0, 1), (stream{2062335085, 816691580, 1454495194, 1245280163, 1179132795}); got != want {
		t.Errorf("the stream of edge 1 is %v, want %v", got, want)
	}
}

func TestKronVectorsMatchTheGoTwin(t *testing.T) {
	cputest.OnEachPath(t, func(t *testing.T) {
		for scale := 1; scale <= 34; scale++ {
			k := newKron(scale)
			chunk := k.Chunks() - 1
			_, want, first := k.extend(nil, chunk)
			k.fillGo(want, streamAt(0, uint64(first)))
			if !slices.Equal(k.AppendChunk(pairs(1, 2), chunk), append(pairs(1, 2), want...)) {
				t.Errorf("the last chunk of scale %d differs", scale)
			}
		}
	})
}

func TestKronFirstEdges(t *testing.T) { cputest.OnEachPath(t, testKronFirstEdges) }

func testKronFirstEdges(t *testing.T) {
	for scale, want := range map[int][]edgelist.Edge{
		10: pairs(299, 797, 684, 861, 185, 385, 428, 328, 490, 200, 976, 998, 96, 959, 684, 699),
		20: pairs(754405, 286754, 802479, 384927, 737253, 940441, 991768, 448150,
			571230, 553219, 250530, 897784, 741479, 833430, 803309, 922467),
		40: pairs(1015078030690, 619809158333),
	} {
		if got := newKron(scale).AppendChunk(nil, 0)[:len(want)]; !slices.Equal(got, want) {
			t.Errorf("scale %d starts with %v, want %v", scale, got, want)
		}
	}
}

// Scale 16 is the one that has terms to throw away.
func TestKronWholeList(t *testing.T) { cputest.OnEachPath(t, testKronWholeList) }

func testKronWholeList(t *testing.T) {
	for scale, want := range map[int]string{
		10: "2e6d6968967525e00a271280f7b5bb6e1cca29b9ede1078d460f8b12ae0ab091",
		16: "0ab63dff31e4951f8bbb8d9dfce0fe70de9131672e2047ed2ef13610912b7c07",
	} {
		var text []byte
		for _, e := range allEdges(newKron(scale)) {
			text = fmt.Appendln(text, e.From, e.To)
		}
		if got := fmt.Sprintf("%x", sha256.Sum256(text)); got != want {
			t.Errorf("scale %d has the digest %s, want %s", scale, got, want)
		}
	}
}

func TestRootCandidates(t *testing.T) {
	want := []int64{458, 214, 220, 126, 966, 395, 9, 465}
	var got []int64
	for candidate := range RootCandidates(1 << 10) {
		if got = append(got, candidate); len(got) == len(want) {
			break
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
