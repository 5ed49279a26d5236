package dictionary

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// kinds spell the id of vertex v of n, in rising order.
var kinds = []struct {
	name string
	n    int
	id   func(v int) string
}{
	{"from zero", 100, strconv.Itoa},
	{"from five", 100, func(v int) string { return strconv.Itoa(v + 5) }},
	{"with gaps", 100, func(v int) string { return strconv.Itoa(v * v) }},
	{"across 2^31", 3000, func(v int) string { return strconv.Itoa(v << 20) }},
	{"negative", 3000, func(v int) string { return strconv.Itoa(v - 1500) }},
	{"above 2^64", 3000, func(v int) string { return "123456789012345678901" + strconv.Itoa(v) }},
	{"addresses", 3000, func(v int) string { return fmt.Sprintf("file:///pages/%05d", v) }},
	{"one name", 1, func(int) string { return "a" }},
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build gives each thread its part of the vertices, each with a random other. want is the numbers that they should get.
func build(t *testing.T, c *mpi.Comm, n int, id func(int) string) (d *Dictionary, got, want []uint32) {
	workers := team.New(2)
	defer workers.Close()
	random := rand.New(rand.NewPCG(1, uint64(c.Rank())))
	tokens := make([]Tokens, workers.Size())
	for thread := range tokens {
		table, chunk := new(ids.Table), new(pairs.Chunk)
		for v := 2*c.Rank() + thread; v < n; v += 2 * c.Size() {
			for _, end := range []int{v, random.IntN(n)} {
				chunk.Low, want = table.Append(chunk.Low, []byte(id(end))), append(want, uint32(end))
			}
		}
		table.Settle(chunk.Low)
		tokens[thread] = Tokens{table, []*pairs.Chunk{chunk}, chunk.Largest()}
	}
	d, err := Build(c, workers, tokens)
	must(t, err)
	return d, slices.Concat(tokens[0].Chunks[0].Low, tokens[1].Chunks[0].Low), want
}

func TestVerticesAreNumberedInOrderOfID(t *testing.T) {
	mpitest.Run(t, []int{1, 3}, func(t *testing.T, world *mpi.Comm) {
		for _, kind := range kinds {
			d, got, want := build(t, world, kind.n, kind.id)
			if d.Len() != int64(kind.n) || !slices.Equal(got, want) {
				t.Errorf("%s: the ends of %d vertices are numbered wrongly", kind.name, d.Len())
			}
			if share := kind.n/world.Size()*3/2 + 1; d.mine.Len() > share {
				t.Errorf("%s: one rank holds %d of %d ids", kind.name, d.mine.Len(), kind.n)
			}
			var vertices []int64
			var names []string
			for _, v := range want {
				vertices, names = append(vertices, int64(v)), append(names, kind.id(int(v)))
			}
			spelt, err := d.IDs(vertices)
			must(t, err)
			strangers := []string{"", "~", "0" + kind.id(0), kind.id(kind.n-1) + "0", kind.id(0) + "\n"}
			found, err := d.Vertices(slices.Concat(names, strangers))
			must(t, err)
			if !slices.Equal(spelt, names) || !slices.Equal(found, append(vertices, slices.Repeat([]int64{Unknown}, len(strangers))...)) {
				t.Errorf("%s: ids and numbers do not lead to each other", kind.name)
			}
		}
		checkStored(t, world)
	})
}

func checkStored(t *testing.T, c *mpi.Comm) {
	for _, stored := range []struct{ blocks, refusal string }{
		{"9\n|10\n11\n|12\n", "<nil>"}, {"a\n|b\nd\n|c\n", "out of order"}, {"a\n|a\nb\n|c\n", "twice"}, {"a\n|b\n", "truncated"},
	} {
		mine := map[int64][]byte{}
		for i, block := range strings.Split(stored.blocks, "|") {
			if (i+1)%c.Size() == c.Rank() {
				mine[int64(i)] = []byte(block)
			}
		}
		if _, err := FromStored(c, mine, 4); !strings.Contains(fmt.Sprint(err), stored.refusal) {
			t.Errorf("%q: got the error %v, want %s", stored.blocks, err, stored.refusal)
		}
	}
}
