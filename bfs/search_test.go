package bfs_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

var seed = flag.Uint64("seed", 1, "the seed of the graphs, layouts and options that are searched")

// seeded gives all ranks the same numbers, and each rank count others.
func seeded(world *mpi.Comm) *rand.Rand { return rand.New(rand.NewPCG(*seed, uint64(world.Size()))) }

func TestSearch(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 3, 4, 7}, func(t *testing.T, world *mpi.Comm) {
		t.Run("worked examples", func(t *testing.T) { testWorkedExamples(t, world) })
		t.Run("tiny graphs and isolated roots", func(t *testing.T) { testTinyGraphs(t, world) })
		t.Run("random graphs", func(t *testing.T) { testRandomGraphs(t, world) })
		t.Run("dense graphs", func(t *testing.T) { testDenseGraphs(t, world) })
		t.Run("SNAP", func(t *testing.T) { testSNAP(t, world) })
		t.Run("misuse", func(t *testing.T) { testSearcherMisuse(t, world) })
		if world.Size() == 3 {
			t.Run("the bytes of Liu's baseline", func(t *testing.T) { testBaselineOnPaper(t, world) })
		}
	})
}

// liu is the example of Liu (2020), numbered as there.
func liu() *sample { return listed("Liu", 6, false, 0, 2, 0, 3, 1, 2, 1, 3, 1, 5, 2, 4, 4, 5) }

func testWorkedExamples(t *testing.T, world *mpi.Comm) {
	random := seeded(world)
	lecture := listed("the lecture's", 7, true, 0, 1, 0, 2, 1, 2, 1, 4, 2, 4, 3, 5, 4, 6, 5, 6)
	for _, example := range []struct {
		sample  *sample
		levels  []int32
		parents []int64
	}{
		{lecture, []int32{0, 1, 1, -1, 2, -1, 3}, []int64{0, 0, 0, -1, 2, -1, 4}},
		{liu(), []int32{0, 2, 1, 1, 2, 3}, []int64{0, 3, 0, 0, 2, 4}},
	} {
		tr := newTrial(t, world, example.sample, layout{partition: "block"}, 0, 3)
		if want := tr.answers[0]; !slices.Equal(want.levels, example.levels) || !slices.Equal(want.parents, example.parents) {
			t.Fatalf("%s: the reference search gives %+v", tr.name, want)
		}
		tr.run(t, oneOfEach(random, oneRow(world), byVariant)...)
	}
}

func testTinyGraphs(t *testing.T, world *mpi.Comm) {
	random := seeded(world)
	for _, s := range []*sample{
		listed("one vertex", 1, false),
		listed("only loops", 3, true, 0, 0, 2, 2),
		listed("an edge and an isolated vertex", 3, false, 2, 1),
		listed("a source, a sink and a loop", 3, true, 1, 0, 2, 2),
	} {
		tr := newTrial(t, world, s, randomLayout(random, world), 0, s.vertices/2, s.vertices-1, 0)
		tr.run(t, oneOfEach(random, tr.layout.grid, byVariant)...)
	}
}

// Each Searcher goes from the hub to anywhere and back, so anything that it carried over would show.
func testRandomGraphs(t *testing.T, world *mpi.Comm) {
	random := seeded(world)
	for range 24 / world.Size() {
		s := randomSample(random, 1500)
		tr := newTrial(t, world, s, randomLayout(random, world), s.hub(), random.Int64N(s.vertices), random.Int64N(s.vertices), s.hub())
		tr.run(t, oneOfEach(random, tr.layout.grid, byVariant)...)
	}
}

func testDenseGraphs(t *testing.T, world *mpi.Comm) {
	random := seeded(world)
	// Matrices of bits, one too thin to be kept so, and lists that are dense enough.
	asList := generated(t, "dense:301:0.5", true)
	asList.spec = ""
	for _, s := range []*sample{
		generated(t, "dense:1001:0.33", false), generated(t, "dense:70:0.04", false), generated(t, "dense:500:0.01", false), asList,
	} {
		tr := newTrial(t, world, s, randomLayout(random, world), 0, s.vertices-1)
		tr.run(t, oneOfEach(random, tr.layout.grid, byVariant)...)
	}
}

// TestEveryOption shares the cross product of the options among a few graphs, partitions and thread counts.
// The transport is drawn, and in 2D so is determinism.
func TestEveryOption(t *testing.T) {
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		random := seeded(world)
		for _, grid := range []pgas.Grid{{Rows: 1, Columns: 2}, {Rows: 2, Columns: 1}} {
			var trials []*trial
			for i, partition := range partitions {
				s := generated(t, pick(random, "kron:9", "kron:10", "uniform:8"), i%2 == 0)
				trials = append(trials, newTrial(t, world, s, layout{grid, partition, 1 + i/5}, random.Int64N(s.vertices), s.hub()))
			}
			key := func(o bfs.Options) bfs.Options {
				o.Transport, o.Deterministic = window.Auto, o.Deterministic && grid.Rows == 1
				return o
			}
			for _, opts := range oneOfEach(random, grid, key) {
				pick(random, trials...).run(t, opts)
			}
		}
	})
}

// TestLargeGraphs reaches what small ones do not: threaded steps, split rows, full buffers and many levels.
func TestLargeGraphs(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 4}, func(t *testing.T, world *mpi.Comm) {
		random := seeded(world)
		try := func(s *sample, key func(bfs.Options) bfs.Options, roots ...int64) {
			t.Run(s.name, func(t *testing.T) {
				l := randomLayout(random, world)
				l.threads = max(l.threads, 2)
				newTrial(t, world, s, l, roots...).run(t, oneOfEach(random, l.grid, key)...)
			})
		}
		kron := generated(t, "kron:15", world.Size() == 2)
		try(kron, byVariantAndDirection, kron.out[kron.hub()][0], kron.hub())
		try(stars(world.Size() != 2), byVariantAndDirection, 0, 1)
		try(generated(t, "path:700", world.Size() == 4), byVariant, 0)
		try(generated(t, "grid:61x83", false), byVariant, 1234)
	})
}

// stars is two hubs that share 100,000 leaves, and then a tail. The frontier grows from one vertex to nearly all.
func stars(directed bool) *sample {
	const leaves, tail = 100_000, 3
	var edges []edgelist.Edge
	for leaf := int64(2); leaf < 2+leaves; leaf++ {
		edges = append(edges, edgelist.Edge{From: 0, To: leaf}, edgelist.Edge{From: leaf, To: 1})
	}
	for v := range int64(tail) {
		edges = append(edges, edgelist.Edge{From: 1 + min(v, 1)*(leaves+v), To: 2 + leaves + v})
	}
	return newSample("stars", 2+leaves+tail, directed, edges)
}

// TestGrids uses a prime number of vertices, which no grid divides.
func TestGrids(t *testing.T) {
	grids := map[int][]pgas.Grid{
		4:  {{Rows: 1, Columns: 4}, {Rows: 4, Columns: 1}, {Rows: 2, Columns: 2}},
		6:  {{Rows: 2, Columns: 3}},
		7:  {pgas.SquarestGrid(7), {Rows: 7, Columns: 1}},
		9:  {{Rows: 3, Columns: 3}},
		16: {{Rows: 4, Columns: 4}},
	}
	mpitest.Run(t, []int{4, 6, 7, 9, 16}, func(t *testing.T, world *mpi.Comm) {
		random := seeded(world)
		const vertices = 1009
		edges := slices.DeleteFunc(generated(t, "kron:10", false).edges, func(e edgelist.Edge) bool { return max(e.From, e.To) >= vertices })
		for _, grid := range grids[world.Size()] {
			for _, directed := range []bool{false, true} {
				t.Run(fmt.Sprintf("%v directed=%v", grid, directed), func(t *testing.T) {
					s := newSample("part of kron:10", vertices, directed, edges)
					tr := newTrial(t, world, s, layout{grid, pick(random, partitions...), 1}, s.out[s.hub()][0])
					tr.run(t, oneOfEach(random, grid, byVariant)...)
					tr.run(t, bfs.Options{Direction: bfs.BottomUp, Transport: window.MPI}, bfs.Options{Direction: bfs.TopDown})
					tr.validate(t)
				})
			}
		}
		if world.Size() == 16 {
			t.Run("bytes against Liu's baseline", func(t *testing.T) { testBytesSaved(t, world) })
		}
	})
}

// validate wants the validator to accept the default search, as parents alone and with its levels.
func (tr *trial) validate(t *testing.T) {
	t.Helper()
	searcher, err := bfs.New(tr.graph, bfs.Options{})
	must(t, err)
	defer func() { must(t, searcher.Free()) }()
	validator := newJudge(t, tr.graph.Comm(), tr.sample, tr.graph.Owners(), 1).validator
	want := tr.answers[0]
	result, err := searcher.Search(want.root)
	must(t, err)
	for _, levels := range [][]int32{nil, result.Levels()} {
		if tuples, err := validator.Check(want.root, result.Parents, levels); err != nil || tuples != want.tuples {
			t.Errorf("got %d tuples and %v, want %d", tuples, err, want.tuples)
		}
	}
}
