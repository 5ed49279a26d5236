package kernels_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/kernels/color"
	"github.com/bfs-rma/bfs-rma/kernels/components"
	"github.com/bfs-rma/bfs-rma/kernels/pagerank"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
	"github.com/bfs-rma/bfs-rma/window"
)

// specimen is directed: 0→1←2 with 0→1 repeated, 3→4, and 5 with only a self-loop.
func specimen(t *testing.T, c *mpi.Comm) (*input.Graph, pgas.Map) {
	t.Helper()
	edges := []edgelist.Edge{{From: 0, To: 1}, {From: 2, To: 1}, {From: 0, To: 1}, {From: 3, To: 4}, {From: 5, To: 5}}
	return listed(t, c, 6, true, edges), pgas.Cyclic(6, c.Size())
}

// wantRefusal checks that err holds the words, and whether it is a violation or some other error.
func wantRefusal(t *testing.T, what string, err error, violation bool, words string) {
	t.Helper()
	if _, is := errors.AsType[*validate.Violation](err); err == nil || is != violation || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: got the error %v (a violation: %v), want one that says %q", what, err, is, words)
	}
}

type wrongResult[T mpi.Number] struct {
	what   string
	values []T
	words  string
}

// checkValidator wants the right values accepted, each wrong one rejected, and a part of the wrong length refused.
func checkValidator[T mpi.Number](t *testing.T, c *mpi.Comm, check func(*input.Graph, pgas.Map, []T) error, right []T, wrong []wrongResult[T]) {
	t.Helper()
	in, owners := specimen(t, c)
	for _, w := range wrong {
		wantRefusal(t, w.what, check(in, owners, own(c, owners, w.values)), true, w.words)
	}
	part := own(c, owners, right)
	must(t, check(in, owners, part))
	wantRefusal(t, "a map for another graph", check(in, pgas.Cyclic(7, c.Size()), part), false, "")
	if c.Rank() == c.Size()-1 {
		part = part[1:]
	}
	wantRefusal(t, "a short part", check(in, owners, part), false, "rank")
}

func wrongComponentsAreRejected(t *testing.T, c *mpi.Comm) {
	checkValidator(t, c, components.Validate, []int64{0, 0, 0, 3, 3, 5}, []wrongResult[int64]{
		{"a split component", []int64{0, 0, 2, 3, 3, 5}, "2 has the label 2, not 0"},
		{"merged components", []int64{0, 0, 0, 0, 0, 5}, "has the label 0, not 3"},
		{"a merged lone vertex", []int64{0, 0, 0, 3, 3, 3}, "5 has the label 3, not 5"},
		{"not the smallest", []int64{0, 0, 0, 4, 4, 5}, "has the label 4, not 3"},
		{"a negative label", []int64{0, 0, 0, 3, 3, -1}, "-1, which is no vertex"},
		{"a label past the end", []int64{6, 6, 6, 3, 3, 5}, "6, which is no vertex"},
	})
}

func wrongColorsAreRejected(t *testing.T, c *mpi.Comm) {
	checkValidator(t, c, color.Validate, []int32{0, 1, 2, 1, 0, 0}, []wrongResult[int32]{
		{"equal neighbours", []int32{0, 1, 1, 1, 0, 0}, "2 and 1 both have colour 1"},
		{"no colour", []int32{0, 1, 0, 1, 0, -1}, "5 has colour -1"},
		{"a huge colour", []int32{0, 1, 0, 1, 0, math.MaxInt32}, "5 has colour 2147483647"},
		{"counting from 1", []int32{1, 2, 1, 2, 1, 1}, "but not colour 0"},
		{"a gap", []int32{0, 1, 0, 3, 0, 0}, "colour 3 is used, but not colour 2"},
	})
}

func wrongRanksAreRejected(t *testing.T, c *mpi.Comm) {
	const damping, iterations, words = 0.85, 3, "has the score"
	in, _ := specimen(t, c)
	all := graphtest.Gather(t, in)
	right := serialPageRank(all, damping, iterations)
	with := func(vertex int, score float64) []float64 {
		return slices.Replace(slices.Clone(right), vertex, vertex+1, score)
	}
	check := func(in *input.Graph, owners pgas.Map, scores []float64) error {
		return pagerank.Validate(in, owners, damping, iterations, scores)
	}
	checkValidator(t, c, check, right, []wrongResult[float64]{
		{"one part in a million", with(4, right[4]*(1+1e-6)), "4 " + words},
		{"not a number", with(5, math.NaN()), "5 " + words + " NaN"},
		{"infinite", with(0, math.Inf(1)), "0 " + words + " +Inf"},
		{"one iteration short", serialPageRank(all, damping, iterations-1), words},
		{"another damping", serialPageRank(all, 0.84, iterations), words},
		{"undirected", serialPageRank(graphtest.Whole{IDs: all.IDs, Edges: all.Edges}, damping, iterations), words},
	})
}

func badParametersAreRefused(t *testing.T, c *mpi.Comm) {
	in, _ := specimen(t, c)
	g := build(t, in, graph.Options{})
	refused := func(damping float64, iterations int, words string) {
		_, err := pagerank.Run(g, damping, iterations, window.Auto)
		wantRefusal(t, "running", err, false, words)
		wantRefusal(t, "validating", pagerank.Validate(in, g.Owners(), damping, iterations, nil), false, words)
	}
	for _, damping := range []float64{-0.1, 1.1, math.NaN()} {
		refused(damping, 1, "damping must be from 0 to 1")
	}
	refused(0.5, -1, "must not be negative")
	if c.Size() > 1 {
		refused(0.5, c.Rank(), "the ranks disagree")
	}
}
