package kernels_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/kernels/color"
	"github.com/bfs-rma/bfs-rma/kernels/components"
	"github.com/bfs-rma/bfs-rma/kernels/pagerank"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// The graphs have self-loops, repeats and isolated vertices. Every third is long paths in shuffled order.
func randomGraphsMatchSerialKernels(t *testing.T, c *mpi.Comm) {
	const graphs = 18
	for seed := range uint64(graphs) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, uint64(c.Size())))
			n := 1 + random.Int64N(1+int64(seed*seed))
			var edges []edgelist.Edge
			for range random.Int64N(2*n + 1) {
				edges = append(edges, edgelist.Edge{From: random.Int64N(n), To: random.Int64N(n)})
			}
			if order := random.Perm(int(n)); seed%3 == 2 {
				edges = nil
				for k := range order[1:] {
					if random.IntN(40) > 0 {
						edges = append(edges, edgelist.Edge{From: int64(order[k]), To: int64(order[k+1])})
					}
				}
			}
			matchSerialKernels(t, random, listed(t, c, n, seed%2 == 1, edges))
		})
	}
}

func generatedGraphsMatchSerialKernels(t *testing.T, c *mpi.Comm) {
	for seed, name := range []string{"kron:10", "grid:30x20", "dense:150:0.4", "path:1"} {
		t.Run(name, func(t *testing.T) {
			matchSerialKernels(t, rand.New(rand.NewPCG(uint64(seed), uint64(c.Size()))), open(t, c, name, input.AsDeclared))
		})
	}
	t.Run("no vertices", func(t *testing.T) { matchSerialKernels(t, rand.New(rand.NewPCG(0, 0)), listed(t, c, 0, false, nil)) })
}

// matchSerialKernels runs and validates each kernel, with everything else drawn at random.
func matchSerialKernels(t *testing.T, random *rand.Rand, in *input.Graph) {
	t.Helper()
	all, transport := graphtest.Gather(t, in), transports[random.IntN(2)]
	g := build(t, in, randomSpread(t, random, in))

	found, err := components.Run(g, transport)
	must(t, err)
	labels := serialComponents(all)
	sameValues(t, "labels", whole(t, g, found.Labels), labels)
	must(t, components.Validate(in, g.Owners(), found.Labels))

	colored, err := color.Run(g, transport)
	must(t, err)
	colors := whole(t, g, colored.Colors)
	checkGreedy(t, all, colors)
	sameValues(t, "colours", colors, colorsOnOneRank(t, in.Comm(), all))
	must(t, color.Validate(in, g.Owners(), colored.Colors))
	if found.Count != distinct(labels) || colored.Count != distinct(colors) {
		t.Errorf("the counts are %d components and %d colours, want %d and %d", found.Count, colored.Count, distinct(labels), distinct(colors))
	}

	damping, iterations := []float64{0, 0.5, 0.85, 1}[random.IntN(4)], random.IntN(5)
	ranked, err := pagerank.Run(g, damping, iterations, transport)
	must(t, err)
	closeScores(t, whole(t, g, ranked.Scores), serialPageRank(all, damping, iterations))
	must(t, pagerank.Validate(in, g.Owners(), damping, iterations, ranked.Scores))
}

// arcs lists the distinct targets of each vertex.
func arcs(g graphtest.Whole, bothWays bool) [][]int64 {
	targets := make([][]int64, len(g.IDs))
	for _, e := range g.Distinct() {
		if targets[e.From] = append(targets[e.From], e.To); bothWays {
			targets[e.To] = append(targets[e.To], e.From)
		}
	}
	return targets
}

func serialComponents(g graphtest.Whole) []int64 {
	neighbors, labels := arcs(g, true), slices.Repeat([]int64{-1}, len(g.IDs))
	for first := range int64(len(labels)) {
		for queue := []int64{first}; len(queue) > 0; queue = queue[1:] {
			if v := queue[0]; labels[v] < 0 {
				labels[v], queue = first, append(queue, neighbors[v]...)
			}
		}
	}
	return labels
}

// checkGreedy checks that each vertex has the lowest colour that no neighbour has.
func checkGreedy(t *testing.T, g graphtest.Whole, colors []int32) {
	t.Helper()
	for v, neighbors := range arcs(g, true) {
		lowest := int32(0)
		for slices.ContainsFunc(neighbors, func(u int64) bool { return colors[u] == lowest }) {
			lowest++
		}
		if colors[v] != lowest {
			t.Fatalf("vertex %d has colour %d, and the lowest that its neighbours leave is %d", v, colors[v], lowest)
		}
	}
}

func colorsOnOneRank(t *testing.T, world *mpi.Comm, g graphtest.Whole) []int32 {
	t.Helper()
	alone, err := world.Split(world.Rank(), 0)
	must(t, err)
	t.Cleanup(func() { must(t, alone.Free()) })
	result, err := color.Run(build(t, listed(t, alone, int64(len(g.IDs)), g.Directed, g.Edges), graph.Options{}), transports[0])
	must(t, err)
	return result.Colors
}

func serialPageRank(g graphtest.Whole, damping float64, iterations int) []float64 {
	targets, n := arcs(g, !g.Directed), float64(len(g.IDs))
	scores := slices.Repeat([]float64{1 / n}, len(targets))
	for range iterations {
		next, everyones := make([]float64, len(scores)), (1-damping)/n
		for v, score := range scores {
			if len(targets[v]) == 0 {
				everyones += damping * score / n
			}
			for _, u := range targets[v] {
				next[u] += damping * score / float64(len(targets[v]))
			}
		}
		for v := range scores {
			scores[v] = next[v] + everyones
		}
	}
	return scores
}

func closeScores(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*b }) {
		t.Fatalf("the scores are %v, want %v", got, want)
	}
}
