// Package graphtest helps to test the reading and writing of graph files: it gathers a small graph whole.
package graphtest

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Must ends the test on an error.
func Must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// WantBadInput checks that err has the exit code of bad input, and holds each of the phrases.
func WantBadInput(tb testing.TB, err error, phrases ...string) {
	tb.Helper()
	if fault.Code(err) != fault.BadInput || slices.ContainsFunc(phrases, func(p string) bool { return !strings.Contains(err.Error(), p) }) {
		tb.Errorf("got the error %v with exit code %d, want bad input and %q", err, fault.Code(err), phrases)
	}
}

// PublicDir is the directory of public graph files, seen from a package two levels deep. Without it the test is skipped.
func PublicDir(tb testing.TB) string {
	tb.Helper()
	dir := filepath.Join("..", "..", "..", "shared", "graphs")
	if _, err := os.Stat(dir); err != nil {
		tb.Skipf("the public graph files are absent: %v", err)
	}
	return dir
}

// Write writes a file on rank 0, once all ranks are done with its old content, and returns its path. It is collective.
func Write(tb testing.TB, c *mpi.Comm, dir, name, content string) string {
	tb.Helper()
	path := filepath.Join(dir, name)
	err := c.Barrier()
	if c.Rank() == 0 && err == nil {
		err = os.WriteFile(path, []byte(content), 0o600)
	}
	Must(tb, c.Agree(err))
	return path
}

// Whole is a graph in one place.
type Whole struct {
	Directed bool
	IDs      []string
	// Edges are sorted, with their self-loops and repeats.
	Edges []edgelist.Edge
}

// Gather gives every rank the whole graph, and checks its count of tuples. It is collective.
func Gather(tb testing.TB, in *input.Graph) Whole {
	tb.Helper()
	vertices := make([]int64, in.Vertices)
	for v := range vertices {
		vertices[v] = int64(v)
	}
	ids, err := in.IDs(vertices)
	Must(tb, err)
	g := Whole{Directed: in.Directed, IDs: ids, Edges: GatherEdges(tb, in.Comm(), in.Edges)}
	if in.Matrix == nil && int64(len(g.Edges)) != in.Tuples {
		tb.Errorf("the ranks have %d edges, and Tuples is %d", len(g.Edges), in.Tuples)
	}
	return g
}

// GatherEdges gives every rank the edges of all, sorted. It is collective.
func GatherEdges(tb testing.TB, c *mpi.Comm, mine edgelist.List) (all []edgelist.Edge) {
	tb.Helper()
	var ends []int64
	for chunk := range mine.Chunks() {
		for _, e := range mine.AppendChunk(nil, chunk) {
			ends = append(ends, e.From, e.To)
		}
	}
	in, err := mpi.NewExchanger[int64](c).Exchange(slices.Repeat([][]int64{ends}, c.Size()))
	Must(tb, err)
	for pair := range slices.Chunk(slices.Concat(in...), 2) {
		all = append(all, edgelist.Edge{From: pair[0], To: pair[1]})
	}
	slices.SortFunc(all, compareEdges)
	return all
}

func compareEdges(a, b edgelist.Edge) int {
	if a.From != b.From {
		return cmp.Compare(a.From, b.From)
	}
	return cmp.Compare(a.To, b.To)
}

// Distinct is the edges without self-loops and repeats. An undirected edge starts at its lower end.
func (g Whole) Distinct() (edges []edgelist.Edge) {
	for _, e := range g.Edges {
		if !g.Directed && e.From > e.To {
			e.From, e.To = e.To, e.From
		}
		if e.From != e.To {
			edges = append(edges, e)
		}
	}
	slices.SortFunc(edges, compareEdges)
	return slices.Compact(edges)
}

// String lists the ids and then the distinct edges, as in "a b c: a-b b-c", or "a>b" where they are directed.
func (g Whole) String() string {
	link := "-"
	if g.Directed {
		link = ">"
	}
	words := []string{strings.Join(g.IDs, " ") + ":"}
	for _, e := range g.Distinct() {
		words = append(words, g.IDs[e.From]+link+g.IDs[e.To])
	}
	return strings.Join(words, " ")
}

// Levels is each vertex's distance from root, or -1.
func (g Whole) Levels(root int) []int32 {
	next := make([][]int64, len(g.IDs))
	for _, e := range g.Edges {
		if next[e.From] = append(next[e.From], e.To); !g.Directed {
			next[e.To] = append(next[e.To], e.From)
		}
	}
	levels := slices.Repeat([]int32{-1}, len(g.IDs))
	levels[root] = 0
	for queue := []int64{int64(root)}; len(queue) > 0; queue = queue[1:] {
		for _, v := range next[queue[0]] {
			if levels[v] < 0 {
				levels[v], queue = levels[queue[0]]+1, append(queue, v)
			}
		}
	}
	return levels
}
