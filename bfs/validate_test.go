package bfs_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

func TestValidator(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 4}, func(t *testing.T, world *mpi.Comm) {
		t.Run("each kind of wrong tree", func(t *testing.T) { testWrongTrees(t, world) })
		t.Run("an edge against its direction", func(t *testing.T) { testDirectedTrees(t, world) })
		t.Run("random changes to right trees", func(t *testing.T) { testChangedTrees(t, world) })
		t.Run("a deep tree and a long cycle", func(t *testing.T) { testDeepTrees(t, world) })
		t.Run("misuse", func(t *testing.T) { testValidatorMisuse(t, world) })
	})
}

// judge validates trees that are given for all vertices.
type judge struct {
	world     *mpi.Comm
	owners    pgas.Map
	validator *bfs.Validator
}

func newJudge(t *testing.T, world *mpi.Comm, s *sample, owners pgas.Map, threads int) judge {
	t.Helper()
	validator, err := bfs.NewValidator(s.open(t, world), owners, threads)
	must(t, err)
	t.Cleanup(func() { must(t, validator.Free()) })
	return judge{world, owners, validator}
}

// check returns the count of tuples, and the text of the violation if there is one.
func (j judge) check(t *testing.T, root int64, parents []int64, levels []int32) (tuples int64, violation string) {
	t.Helper()
	tuples, err := j.validator.Check(root, owned(j.world, j.owners, parents), owned(j.world, j.owners, levels))
	if v, ok := errors.AsType[*validate.Violation](err); ok {
		return 0, v.Error()
	}
	must(t, err)
	return tuples, ""
}

// wrongTree is a change to the right tree from vertex 0, and the rules that it may be found to break when both arrays,
// the parents alone and the levels alone are given. None means that what is given is right.
type wrongTree struct {
	name                  string
	change                func(parents []int64, levels []int32)
	both, parents, levels string
}

func (w wrongTree) test(t *testing.T, j judge, right *answer) {
	t.Helper()
	parents, levels := slices.Clone(right.parents), slices.Clone(right.levels)
	w.change(parents, levels)
	check := func(given, rules string, parents []int64, levels []int32) {
		tuples, violation := j.check(t, 0, parents, levels)
		if rules == "" && (violation != "" || tuples != right.tuples) {
			t.Errorf("%s, given %s: got %d tuples and %q, want %d", w.name, given, tuples, violation, right.tuples)
		}
		if rules != "" && !slices.ContainsFunc([]rune(rules), func(rule rune) bool {
			return strings.Contains(violation, "breaks rule "+string(rule))
		}) {
			t.Errorf("%s, given %s: got %q, want one of the rules %s", w.name, given, violation, rules)
		}
	}
	check("both", w.both, parents, levels)
	check("parents", w.parents, parents, nil)
	check("levels", w.levels, nil, levels)
}

// The levels from 0 are {0}, {1, 2}, {3, 4} and {5}. Then come the component {6, 7}, and 8 with only a loop.
func testWrongTrees(t *testing.T, world *mpi.Comm) {
	s := listed("two components", 9, false, 0, 1, 2, 0, 1, 2, 1, 3, 3, 2, 2, 4, 4, 3, 4, 5, 5, 4, 5, 5, 6, 7, 8, 8)
	right := s.search(0)
	if right.tuples != 9 || !slices.Equal(right.parents, []int64{0, 0, 0, 2, 2, 4, -1, -1, -1}) {
		t.Fatalf("the reference search is wrong: %+v", right)
	}
	j := newJudge(t, world, s, pgas.Cyclic(s.vertices, world.Size()), 1)
	for _, w := range []wrongTree{
		{"no change", func([]int64, []int32) {}, "", "", ""},
		{"another right parent", func(p []int64, _ []int32) { p[3] = 1 }, "", "", ""},
		{"the root has a parent", func(p []int64, _ []int32) { p[0] = 1 }, "1", "1", ""},
		{"the root is not reached", func(p []int64, l []int32) { p[0], l[0] = -1, -1 }, "1", "1", "2"},
		{"a second root", func(p []int64, l []int32) { p[8], l[8] = 8, 0 }, "1", "1", "5"},
		{"its own parent by a loop", func(p []int64, _ []int32) { p[5] = 5 }, "1", "1", ""},
		{"a cycle", func(p []int64, _ []int32) { p[3], p[4] = 4, 3 }, "1", "1", ""},
		{"a cycle apart", func(p []int64, l []int32) { p[6], p[7], l[6], l[7] = 7, 6, 1, 2 }, "1", "1", "5"},
		{"an unreached parent", func(p []int64, l []int32) { p[6], l[6] = 7, 1 }, "1", "1", "4"},
		{"a parent past the end", func(p []int64, _ []int32) { p[5] = 9 }, "1", "1", ""},
		{"a parent right in its low bits", func(p []int64, _ []int32) { p[5] += 1 << 40 }, "1", "1", ""},
		{"a negative parent", func(p []int64, _ []int32) { p[8] = -2 }, "1", "1", ""},
		{"a level but no parent", func(p []int64, _ []int32) { p[5] = -1 }, "1", "4", ""},
		{"a parent but no level", func(_ []int64, l []int32) { l[5] = -1 }, "1", "", "4"},
		{"levels from 1", func(_ []int64, l []int32) { copy(l, []int32{1, 2, 2, 3, 3, 4}) }, "2", "", "2"},
		{"a negative level", func(_ []int64, l []int32) { l[8] = -2 }, "2", "", "2"},
		{"a level too deep", func(_ []int64, l []int32) { l[5] = 4 }, "2", "", "3"},
		{"the deepest level", func(_ []int64, l []int32) { l[5] = math.MaxInt32 }, "2", "", "3"},
		{"a level too high", func(_ []int64, l []int32) { l[5] = 2 }, "2", "", "5"},
		{"a tree that is not breadth-first", func(p []int64, l []int32) { p[3], l[3] = 4, 3 }, "3", "3", "3"},
		{"a leaf left out", func(p []int64, l []int32) { p[5], l[5] = -1, -1 }, "4", "4", "4"},
		{"the root alone", func(p []int64, l []int32) {
			copy(p[1:], []int64{-1, -1, -1, -1, -1})
			copy(l[1:], []int32{-1, -1, -1, -1, -1})
		}, "4", "4", "4"},
		{"a parent that is no neighbour", func(p []int64, _ []int32) { p[5] = 3 }, "5", "5", ""},
		{"another component tied on", func(p []int64, l []int32) { p[6], p[7], l[6], l[7] = 0, 6, 1, 2 }, "5", "5", "5"},
	} {
		w.test(t, j, right)
	}
	_, violation := j.check(t, 0, []int64{0, 0, 0, 2, 2, 3, -1, -1, -1}, nil)
	if want := "the result breaks rule 5 (tree edges are input edges): no edge leads to vertex 5 from its parent 3"; violation != want {
		t.Errorf("got %q, want %q", violation, want)
	}
}

// The arcs 3→0 and 4→2 go up several levels and come from an unreached vertex, which is right in a directed graph.
func testDirectedTrees(t *testing.T, world *mpi.Comm) {
	s := listed("a ring", 5, true, 0, 1, 1, 2, 2, 3, 3, 0, 4, 2)
	j := newJudge(t, world, s, pgas.Block(s.vertices, world.Size()), 2)
	for _, w := range []wrongTree{
		{"no change", func([]int64, []int32) {}, "", "", ""},
		{"a short cut backwards", func(p []int64, l []int32) { p[3], l[3] = 0, 1 }, "5", "5", "5"},
		{"a vertex reached backwards", func(p []int64, l []int32) { p[4], l[4] = 2, 3 }, "5", "5", "5"},
		{"a leaf left out", func(p []int64, l []int32) { p[3], l[3] = -1, -1 }, "4", "4", "4"},
	} {
		w.test(t, j, s.search(0))
	}
}

// testChangedTrees wants a tree accepted exactly when the reference search allows it.
func testChangedTrees(t *testing.T, world *mpi.Comm) {
	random := rand.New(rand.NewPCG(5, uint64(world.Size())))
	samples := []*sample{
		generated(t, "kron:8", false), generated(t, "kron:8", true), generated(t, "grid:9x13", false),
		generated(t, "dense:150:0.3", false), generated(t, "dense:130:0.02", false), generated(t, "dense:65:1", false),
		generated(t, "dense:6000:0.00019", false), // a matrix with more levels than are sieved
	}
	for range 24 / world.Size() {
		samples = append(samples, randomSample(random, 100))
	}
	verdicts := map[bool]int{}
	for _, s := range samples {
		owners := pick(random, pgas.Block(s.vertices, world.Size()), pgas.Random(s.vertices, world.Size(), 1))
		j := newJudge(t, world, s, owners, 1+random.IntN(2))
		root := pick(random, s.hub(), random.Int64N(s.vertices))
		if s.vertices > 1000 {
			root = farthestRoot(t, s)
		}
		right := s.search(root)
		for trial := range 4 + 24/world.Size() {
			parents, levels := changeTree(random, s, right, min(trial, 1+trial%2))
			for _, given := range []struct {
				parents []int64
				levels  []int32
			}{{parents, levels}, {parents, nil}, {nil, levels}} {
				want := given.levels == nil || slices.Equal(given.levels, right.levels)
				for v, parent := range given.parents {
					want = want && s.mayBeParent(right, parent, int64(v))
				}
				verdicts[want]++
				tuples, violation := j.check(t, root, given.parents, given.levels)
				if (violation == "") != want || want && tuples != right.tuples {
					t.Fatalf("%s, root %d, trial %d: got %d tuples and %q; want valid = %v and %d tuples",
						s.name, root, trial, tuples, violation, want, right.tuples)
				}
			}
		}
	}
	if verdicts[true] < 20 || verdicts[false] < 20 {
		t.Errorf("too few of each verdict: %v", verdicts)
	}
}

// farthestRoot finds a root with more than 64 levels.
func farthestRoot(t *testing.T, s *sample) int64 {
	t.Helper()
	for start := range s.vertices {
		near := s.search(start)
		if root := int64(slices.Index(near.levels, int32(len(near.sizes)-1))); len(s.search(root).sizes) > 66 {
			return root
		}
	}
	t.Fatalf("%s is not deep enough", s.name)
	return 0
}

func changeTree(random *rand.Rand, s *sample, right *answer, changes int) (parents []int64, levels []int32) {
	parents, levels = slices.Clone(right.parents), slices.Clone(right.levels)
	for range changes {
		// The deeper of two, so that a small component gets its turn.
		v, other := random.Int64N(s.vertices), random.Int64N(s.vertices)
		if levels[other] > levels[v] {
			v, other = other, v
		}
		if len(s.out[v]) > 0 && random.IntN(3) > 0 {
			other = pick(random, s.out[v]...)
		}
		switch random.IntN(4) {
		case 0:
			parents[v], levels[v] = -1, -1
		case 1:
			parents[v], levels[v] = other, levels[other]+1
		case 2:
			parents[v] = other
		default:
			levels[v] += pick[int32](random, -1, 1)
		}
	}
	return parents, levels
}

func testDeepTrees(t *testing.T, world *mpi.Comm) {
	const n = 70_000 // more than climb at once
	s := generated(t, fmt.Sprint("path:", n), false)
	j := newJudge(t, world, s, pgas.Block(n, world.Size()), 1)
	for _, w := range []wrongTree{
		{"no change", func([]int64, []int32) {}, "", "", ""},
		{"a cycle of all but the root", func(p []int64, _ []int32) { p[1] = n - 1 }, "1", "1", ""},
	} {
		w.test(t, j, s.search(0))
	}
}

func testValidatorMisuse(t *testing.T, world *mpi.Comm) {
	s := generated(t, "path:20", false)
	j := newJudge(t, world, s, pgas.Cyclic(20, world.Size()), 0)
	parents := owned(world, j.owners, s.search(0).parents)
	refused := func(root int64, parents []int64, text string, code int) {
		_, err := j.validator.Check(root, parents, nil)
		wantError(t, err, text)
		if _, violation := errors.AsType[*validate.Violation](err); violation || fault.Code(err) != code {
			t.Errorf("%v: violation = %v and exit code %d, want neither a violation nor a code but %d", err, violation, fault.Code(err), code)
		}
	}
	refused(20, parents, "the root 20 is not one of the 20 vertices", fault.BadInput)
	refused(-1, parents, "the root -1 is not", fault.BadInput)
	refused(0, nil, "neither parents nor levels", fault.Failed)
	refused(0, parents[(world.Rank()+1)/world.Size():], "but gave", fault.Failed)
	if world.Size() > 1 {
		refused(int64(world.Rank()), parents, "different roots", fault.Failed)
	}
	must(t, j.validator.Free())
	refused(0, parents, "freed", fault.Failed)
}
