package validate_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

type (
	batch   = validate.Batch[int64, int64]
	checker = validate.Checker[int64, int64]
)

// ruleFunc makes rules of a function.
type ruleFunc func(*batch) *validate.Finding

func (f ruleFunc) CheckEdges(b *batch) *validate.Finding { return f(b) }

// tellNeighbours tells the head of each arc the value of its tail.
var tellNeighbours = ruleFunc(func(b *batch) *validate.Finding {
	for k, e := range b.Edges {
		b.Tell(e.To, b.From[k])
		if b.BothWays {
			b.Tell(e.From, b.To[k])
		}
	}
	return nil
})

func TestChecker(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 5}, func(t *testing.T, world *mpi.Comm) {
		t.Run("evidence reaches the owners", func(t *testing.T) { testEvidence(t, world) })
		t.Run("a finding becomes everyone's violation", func(t *testing.T) { testViolation(t, world) })
		t.Run("a matrix is sieved or listed", func(t *testing.T) { testMatrix(t, world) })
		t.Run("fetch", func(t *testing.T) { testFetch(t, world) })
		t.Run("misuse on one rank is an error on all", func(t *testing.T) { testMisuse(t, world) })
	})
}

func testEvidence(t *testing.T, world *mpi.Comm) {
	random := rand.New(rand.NewPCG(1, 2))
	// Few and many tuples a vertex, fewer vertices than ranks, and more than one round of the post carries.
	for i, size := range [][2]int64{{1, 1}, {3, 0}, {200, 90}, {130, 9000}, {90_000, 80_000}, {777, 1500}} {
		vertices, directed := size[0], i%2 == 0
		edges := make([]edgelist.Edge, size[1])
		for k := range edges {
			edges[k] = edgelist.Edge{From: random.Int64N(vertices), To: random.Int64N(vertices)}
		}
		owners := []pgas.Map{
			pgas.Block(vertices, world.Size()), pgas.Cyclic(vertices, world.Size()), pgas.Random(vertices, world.Size(), 7),
		}[i%3]
		c := newChecker(t, spread(t, world, vertices, directed, edges), owners, 1+i%3)
		for round, op := range []mpi.Op{mpi.Sum, mpi.Min, mpi.Max, mpi.Sum} {
			value := func(v int64) int64 { return (v*7919+int64(round))%1009 - 500 }
			want := combineNeighbours(vertices, directed, edges, op, value)
			evidence := owned(world, owners, startingEvidence)
			must(t, c.Check(tellNeighbours, owned(world, owners, value), op, evidence))
			if !slices.Equal(evidence, owned(world, owners, func(v int64) int64 { return want[v] })) {
				t.Errorf("%d vertices, %d edges, check %d: wrong %v of the neighbours' values", vertices, len(edges), round, op)
			}
		}
	}
}

func startingEvidence(v int64) int64 { return v % 5 }

func combineNeighbours(vertices int64, directed bool, edges []edgelist.Edge, op mpi.Op, value func(int64) int64) []int64 {
	all := make([]int64, vertices)
	for v := range vertices {
		all[v] = startingEvidence(v)
	}
	tell := func(to, x int64) {
		all[to] = map[mpi.Op]int64{mpi.Sum: all[to] + x, mpi.Min: min(all[to], x), mpi.Max: max(all[to], x)}[op]
	}
	for _, e := range edges {
		if tell(e.To, value(e.From)); !directed {
			tell(e.From, value(e.To))
		}
	}
	return all
}

func testViolation(t *testing.T, world *mpi.Comm) {
	const vertices = 100_000 // several chunks, so that each rank and thread has some
	owners := pgas.Cyclic(vertices, world.Size())
	c := newChecker(t, open(t, world, "path:100000"), owners, 2)
	differ := ruleFunc(func(b *batch) *validate.Finding {
		for k, e := range b.Edges {
			if b.Tell(e.To, 1); b.From[k] == b.To[k] {
				return validate.Found("the rule", "%v and %v are both %d", validate.Vertex(e.From), validate.Vertex(e.To), b.To[k])
			}
		}
		return nil
	})
	for _, twin := range []int64{1, 50_000, vertices - 1} {
		values := owned(world, owners, func(v int64) int64 {
			if v == twin {
				return v - 1
			}
			return v
		})
		evidence := make([]int64, len(values))
		err := c.Check(differ, values, mpi.Sum, evidence)
		want := validate.Violation{Rule: "the rule", Detail: fmt.Sprintf("%d and %d are both %d", twin-1, twin, twin-1)}
		if got, ok := errors.AsType[*validate.Violation](err); !ok || *got != want {
			t.Errorf("got %v, want %v", err, &want)
		}
		if slices.Max(evidence) != 0 {
			t.Error("a failed check changed the evidence")
		}
	}

	var found *validate.Finding
	if world.Rank() >= world.Size()/2 {
		found = validate.Found("a local rule", "on rank %d", world.Rank())
	}
	wantError(t, c.Agree(found), fmt.Sprintf("the result breaks a local rule: on rank %d", world.Size()/2))
	must(t, c.Agree(nil))
}

// evenTails is tellNeighbours with a sieve that drops the arcs from odd vertices.
type evenTails struct {
	ruleFunc
	rows atomic.Int64
}

func (r *evenTails) RowSieve([]int64) func(int64, []uint64) {
	return func(_ int64, row []uint64) {
		r.rows.Add(1)
		for i := range row {
			row[i] &= 0x5555555555555555
		}
	}
}

func testMatrix(t *testing.T, world *mpi.Comm) {
	const vertices, spec = 333, "dense:333:0.4"
	whole, _, err := generate.Parse(spec)
	must(t, err)
	var edges []edgelist.Edge
	for chunk := range whole.Chunks() {
		edges = whole.AppendChunk(edges, chunk)
	}
	owners := pgas.Block(vertices, world.Size())
	c := newChecker(t, open(t, world, spec), owners, 2)
	check := func(rules validate.Rules[int64, int64], heard func(v int64) int64) {
		want := combineNeighbours(vertices, false, edges, mpi.Sum, heard)
		evidence := owned(world, owners, startingEvidence)
		must(t, c.Check(rules, owned(world, owners, func(v int64) int64 { return v }), mpi.Sum, evidence))
		if !slices.Equal(evidence, owned(world, owners, func(v int64) int64 { return want[v] })) {
			t.Errorf("%T: wrong sums of the neighbours' values", rules)
		}
	}
	check(tellNeighbours, func(v int64) int64 { return v })
	sieved := &evenTails{ruleFunc: tellNeighbours}
	check(sieved, func(v int64) int64 { return v * (1 - v%2) })
	rows := []int64{sieved.rows.Load()}
	if must(t, mpi.Allreduce(world, mpi.Sum, rows)); rows[0] != vertices {
		t.Errorf("%d rows were sieved, want %d", rows[0], vertices)
	}
}

func testFetch(t *testing.T, world *mpi.Comm) {
	const vertices = 1000
	owners := pgas.Random(vertices, world.Size(), 3)
	c := newChecker(t, open(t, world, "path:1000"), owners, 1)
	random := rand.New(rand.NewPCG(3, uint64(world.Rank())))
	asked, want := []int64(nil), []int64{-1}
	for range (world.Rank() + 1) % 3 * 70_000 { // no round, or several
		v := random.Int64N(vertices)
		asked, want = append(asked, v), append(want, v*v)
	}
	got, err := c.Fetch(owned(world, owners, func(v int64) int64 { return v * v }), asked, []int64{-1})
	if must(t, err); !slices.Equal(got, want) {
		t.Errorf("wrong values for %d vertices", len(asked))
	}
}

func testMisuse(t *testing.T, world *mpi.Comm) {
	in, owners := open(t, world, "path:50"), pgas.Block(50, world.Size())
	_, err := validate.New[int64, int64](in, pgas.Block(49, world.Size()), 1)
	wantError(t, err, "is for 49 vertices")

	c := newChecker(t, in, owners, 0)
	right := make([]int64, owners.Count(world.Rank()))
	short, outside := right, []int64(nil)
	if world.Rank() == world.Size()-1 {
		short, outside = right[1:], []int64{50}
	}
	wantError(t, c.Check(tellNeighbours, short, mpi.Sum, right), "but gave values for")
	wantError(t, c.Check(tellNeighbours, right, mpi.Sum, short), "but gave evidence for")
	wantError(t, c.Check(tellNeighbours, right, mpi.Xor, right), "not by xor")
	_, err = c.Fetch(right, outside, nil)
	wantError(t, err, "50 is not one of the 50 vertices")
	must(t, c.Check(ruleFunc(func(*batch) *validate.Finding { return nil }), right, mpi.Sum, nil))
	must(t, c.Free())
	wantError(t, c.Check(tellNeighbours, right, mpi.Sum, right), "freed")
}

func open(t *testing.T, world *mpi.Comm, spec string) *input.Graph {
	t.Helper()
	in, err := input.Open(world, []string{spec}, input.Options{})
	must(t, err)
	return in
}

func spread(t *testing.T, world *mpi.Comm, vertices int64, directed bool, edges []edgelist.Edge) *input.Graph {
	t.Helper()
	mine := edges[len(edges)*world.Rank()/world.Size() : len(edges)*(world.Rank()+1)/world.Size()]
	in, err := input.FromEdges(world, vertices, directed, mine)
	must(t, err)
	return in
}

func newChecker(t *testing.T, in *input.Graph, owners pgas.Map, threads int) *checker {
	t.Helper()
	c, err := validate.New[int64, int64](in, owners, threads)
	must(t, err)
	t.Cleanup(func() { must(t, c.Free()) })
	return c
}

// owned lists the values of this rank's vertices.
func owned(world *mpi.Comm, owners pgas.Map, value func(v int64) int64) []int64 {
	values := make([]int64, owners.Count(world.Rank()))
	for place := range values {
		values[place] = value(owners.Global(world.Rank(), place))
	}
	return values
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}
