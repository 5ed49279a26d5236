package bfs_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// sample is a whole graph, which every rank holds so as to work out the right answers by itself.
type sample struct {
	name     string
	spec     string // the generator that makes it, if there is one
	vertices int64
	directed bool
	edges    []edgelist.Edge
	out      [][]int64 // sorted, without loops and repeats
}

func newSample(name string, vertices int64, directed bool, edges []edgelist.Edge) *sample {
	s := &sample{name: name, vertices: vertices, directed: directed, edges: edges, out: make([][]int64, vertices)}
	if directed {
		s.name += ", directed"
	}
	for _, e := range edges {
		if e.From == e.To {
			continue
		}
		if s.out[e.From] = append(s.out[e.From], e.To); !directed {
			s.out[e.To] = append(s.out[e.To], e.From)
		}
	}
	for v := range s.out {
		slices.Sort(s.out[v])
		s.out[v] = slices.Compact(s.out[v])
	}
	return s
}

// listed takes the ends of the edges two by two.
func listed(name string, vertices int64, directed bool, ends ...int64) *sample {
	var edges []edgelist.Edge
	for pair := range slices.Chunk(ends, 2) {
		edges = append(edges, edgelist.Edge{From: pair[0], To: pair[1]})
	}
	return newSample(name, vertices, directed, edges)
}

func generated(tb testing.TB, spec string, directed bool) *sample {
	tb.Helper()
	whole, _, err := generate.Parse(spec)
	must(tb, err)
	var edges []edgelist.Edge
	for chunk := range whole.Chunks() {
		edges = whole.AppendChunk(edges, chunk)
	}
	s := newSample(spec, whole.Vertices(), directed, edges)
	s.spec = spec
	return s
}

// randomSample has loops, repeats, isolated vertices and, half of the time, hubs.
func randomSample(random *rand.Rand, maxVertices int64) *sample {
	vertices := 1 + random.Int64N(1+random.Int64N(maxVertices))
	order, skewed := random.Perm(int(vertices)), random.IntN(2) == 0
	end := func() int64 {
		if skewed {
			return int64(order[random.Int64N(1+random.Int64N(1+random.Int64N(vertices)))])
		}
		return random.Int64N(vertices)
	}
	edges := make([]edgelist.Edge, random.Int64N(vertices<<(1+random.IntN(4))))
	for k := range edges {
		edges[k] = edgelist.Edge{From: end(), To: end()}
	}
	return newSample(fmt.Sprintf("%d vertices, %d random tuples", vertices, len(edges)), vertices, random.IntN(2) == 0, edges)
}

// open spreads the sample over the ranks.
func (s *sample) open(tb testing.TB, world *mpi.Comm) *input.Graph {
	tb.Helper()
	if s.spec != "" {
		direction := input.Undirected
		if s.directed {
			direction = input.Directed
		}
		in, err := input.Open(world, []string{s.spec}, input.Options{Direction: direction})
		must(tb, err)
		return in
	}
	share := func(rank int) int { return len(s.edges) * rank / world.Size() }
	in, err := input.FromEdges(world, s.vertices, s.directed, s.edges[share(world.Rank()):share(world.Rank()+1)])
	must(tb, err)
	return in
}

func (s *sample) hasArc(from, to int64) bool {
	if from < 0 || from >= s.vertices {
		return false
	}
	_, found := slices.BinarySearch(s.out[from], to)
	return found
}

// hub is the first vertex with the most arcs out of it.
func (s *sample) hub() int64 {
	hub := 0
	for v := range s.out {
		if len(s.out[v]) > len(s.out[hub]) {
			hub = v
		}
	}
	return int64(hub)
}

// answer is what a search must find, for all vertices.
type answer struct {
	root    int64
	levels  []int32
	parents []int64 // the largest of each vertex's candidates
	sizes   []int64 // of the levels
	arcs    []int64 // out of each level
	reached int64
	edges   int64 // distinct, out of reached vertices
	tuples  int64 // with two different reached ends
}

// search is the textbook's, with a queue. It shares nothing with the package under test.
func (s *sample) search(root int64) *answer {
	n := int(s.vertices)
	a := &answer{root: root, levels: slices.Repeat([]int32{-1}, n), parents: slices.Repeat([]int64{-1}, n)}
	a.levels[root], a.parents[root] = 0, root
	for queue := []int64{root}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		level := a.levels[from]
		if int(level) == len(a.sizes) {
			a.sizes, a.arcs = append(a.sizes, 0), append(a.arcs, 0)
		}
		a.sizes[level]++
		a.arcs[level] += int64(len(s.out[from]))
		for _, to := range s.out[from] {
			if a.levels[to] < 0 {
				a.levels[to], queue = level+1, append(queue, to)
			}
			if a.levels[to] == level+1 {
				a.parents[to] = max(a.parents[to], from)
			}
		}
	}
	if a.reached, a.edges = sum(a.sizes), sum(a.arcs); !s.directed {
		a.edges /= 2
	}
	for _, e := range s.edges {
		if e.From != e.To && a.levels[e.From] >= 0 && a.levels[e.To] >= 0 {
			a.tuples++
		}
	}
	return a
}

// mayBeParent reports whether a right search may give vertex that parent.
func (s *sample) mayBeParent(a *answer, parent, vertex int64) bool {
	if a.levels[vertex] <= 0 {
		return parent == a.parents[vertex]
	}
	return s.hasArc(parent, vertex) && a.levels[parent] == a.levels[vertex]-1
}

func sum(values []int64) (total int64) {
	for _, v := range values {
		total += v
	}
	return total
}

// owned is this rank's part of all, or nil if all is.
func owned[T int32 | int64](world *mpi.Comm, owners pgas.Map, all []T) []T {
	if all == nil {
		return nil
	}
	part := make([]T, owners.Count(world.Rank()))
	for place := range part {
		part[place] = all[owners.Global(world.Rank(), place)]
	}
	return part
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}
