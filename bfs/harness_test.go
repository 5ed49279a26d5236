package bfs_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

var (
	variants   = []bfs.Variant{bfs.Auto, bfs.FetchOr, bfs.Accumulate, bfs.Put, bfs.Packed, bfs.Alltoallv, bfs.Allgather, bfs.Serial}
	directions = []bfs.Direction{bfs.Switching, bfs.TopDown, bfs.BottomUp}
	transports = []window.Transport{window.Auto, window.Shared, window.MPI}
	partitions = []string{"auto", "block", "cyclic", "random", "balanced", "table"}
	codecs     = []compress.Codec{
		compress.Auto, compress.None, compress.RLE, compress.WAH, compress.Concise, compress.List, compress.S2, compress.Zstd,
	}
)

// everyOption lists all options that are accepted on a grid.
func everyOption(grid pgas.Grid) []bfs.Options {
	all := []bfs.Options{{}}
	all = cross(all, variants, func(o *bfs.Options, v bfs.Variant) { o.Variant = v })
	all = cross(all, directions, func(o *bfs.Options, d bfs.Direction) { o.Direction = d })
	all = cross(all, codecs, func(o *bfs.Options, c compress.Codec) { o.Codec = c })
	all = cross(all, transports, func(o *bfs.Options, t window.Transport) { o.Transport = t })
	all = cross(all, []bool{false, true}, func(o *bfs.Options, b bool) { o.Unpruned = b })
	all = cross(all, []bool{false, true}, func(o *bfs.Options, b bool) { o.Deterministic = b })
	return slices.DeleteFunc(all, func(o bfs.Options) bool { return o.Check(grid) != nil })
}

func cross[T any](options []bfs.Options, values []T, set func(*bfs.Options, T)) (crossed []bfs.Options) {
	for _, o := range options {
		for _, value := range values {
			set(&o, value)
			crossed = append(crossed, o)
		}
	}
	return crossed
}

// oneOfEach draws, for each key that the accepted options have, one of those with it.
func oneOfEach(random *rand.Rand, grid pgas.Grid, key func(bfs.Options) bfs.Options) []bfs.Options {
	all := everyOption(grid)
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	seen := map[bfs.Options]bool{}
	return slices.DeleteFunc(all, func(o bfs.Options) bool {
		repeat := seen[key(o)]
		seen[key(o)] = true
		return repeat
	})
}

func byVariant(o bfs.Options) bfs.Options { return bfs.Options{Variant: o.Variant} }

func byVariantAndDirection(o bfs.Options) bfs.Options {
	return bfs.Options{Variant: o.Variant, Direction: o.Direction}
}

// layout is how a graph is spread. The zero value is the default, on one thread.
type layout struct {
	grid      pgas.Grid
	partition string
	threads   int
}

func oneRow(world *mpi.Comm) pgas.Grid { return pgas.Grid{Rows: 1, Columns: world.Size()} }

func randomLayout(random *rand.Rand, world *mpi.Comm) layout {
	grids := []pgas.Grid{oneRow(world)}
	for rows := 1; rows <= world.Size(); rows++ {
		if world.Size()%rows == 0 {
			grids = append(grids, pgas.Grid{Rows: rows, Columns: world.Size() / rows})
		}
	}
	// Threads on many ranks mostly wait for a core, so those are left to TestLargeGraphs.
	threads := 1 + random.IntN(max(1, 4-world.Size()))
	return layout{pick(random, grids...), pick(random, partitions...), threads}
}

// build's partition "table" is irregular, and gives rank 0 nothing unless it is alone.
func (l layout) build(tb testing.TB, in *input.Graph) *graph.Graph {
	tb.Helper()
	var owners pgas.Map
	var err error
	if ranks := in.Comm().Size(); l.partition == "table" {
		random, table := rand.New(rand.NewPCG(1, 1)), make([]int32, in.Vertices)
		for v := range table {
			table[v] = int32(min(1+random.IntN(ranks), ranks-1))
		}
		owners, err = pgas.Table(table, ranks)
	} else {
		owners, err = graph.Partition(in, l.partition)
	}
	must(tb, err)
	g, err := graph.Build(in, graph.Options{Owners: owners, Grid: l.grid, Threads: max(l.threads, 1)})
	must(tb, err)
	tb.Cleanup(func() { must(tb, g.Free()) })
	return g
}

// trial is a sample, built, with the right answers for some roots.
type trial struct {
	*sample
	layout  layout
	graph   *graph.Graph
	answers []*answer
}

func newTrial(t *testing.T, world *mpi.Comm, s *sample, l layout, roots ...int64) *trial {
	t.Helper()
	tr := &trial{sample: s, layout: l, graph: l.build(t, s.open(t, world))}
	for _, root := range roots {
		tr.answers = append(tr.answers, s.search(root))
	}
	return tr
}

// run searches from each root with one Searcher for each of the options.
func (tr *trial) run(t *testing.T, options ...bfs.Options) {
	t.Helper()
	for _, opts := range options {
		searcher, err := bfs.New(tr.graph, opts)
		if err != nil {
			t.Fatalf("%s, %+v, %+v: %v", tr.name, tr.layout, opts, err)
		}
		for _, want := range tr.answers {
			tr.search(t, searcher, opts, want)
		}
		must(t, searcher.Free())
	}
}

// search fails on all ranks if the result or its statistics are wrong on any.
func (tr *trial) search(t *testing.T, searcher *bfs.Searcher, opts bfs.Options, want *answer) (stats *bfs.Stats) {
	t.Helper()
	result, err := searcher.Search(want.root)
	if err == nil {
		stats, err = result.Stats()
	}
	if err == nil {
		err = tr.compareTree(result, opts, want)
	}
	if err == nil {
		err = compareStats(stats, opts, want)
	}
	if err := tr.graph.Comm().Agree(err); err != nil {
		t.Fatalf("%s, %+v, %+v, root %d: %v", tr.name, tr.layout, opts, want.root, err)
	}
	return stats
}

func (tr *trial) compareTree(result *bfs.Result, opts bfs.Options, want *answer) error {
	owners, rank, levels := tr.graph.Owners(), tr.graph.Comm().Rank(), result.Levels()
	if n := owners.Count(rank); result.Root != want.root || len(result.Parents) != n || len(levels) != n {
		return fmt.Errorf("got root %d, %d parents and %d levels for %d vertices", result.Root, len(result.Parents), len(levels), n)
	}
	for place, parent := range result.Parents {
		v := owners.Global(rank, place)
		if levels[place] != want.levels[v] || parent != want.parents[v] && (opts.Deterministic || !tr.mayBeParent(want, parent, v)) {
			return fmt.Errorf("vertex %d has level %d and parent %d; its level is %d and its largest candidate %d",
				v, levels[place], parent, want.levels[v], want.parents[v])
		}
	}
	return nil
}

func compareStats(stats *bfs.Stats, opts bfs.Options, want *answer) error {
	var wire, messages int64
	for i, level := range stats.Levels {
		wire, messages = wire+level.WireBytes, messages+level.Messages
		switch {
		case level.Direction == bfs.Switching, opts.Direction != bfs.Switching && level.Direction != opts.Direction:
			return fmt.Errorf("level %d went in the direction %v", i, level.Direction)
		case min(level.EdgesExamined, level.PrunedBytes, level.RawBytes-level.PrunedBytes, level.WireBytes) < 0,
			min(level.Compute, level.Communication, level.Codec, level.Waiting) < 0:
			return fmt.Errorf("level %d is impossible: %+v", i, level)
		}
	}
	switch sizes := levelSizes(stats); {
	case !slices.Equal(sizes, want.sizes):
		return fmt.Errorf("got the level sizes %v, want %v", sizes, want.sizes)
	case stats.Reached != want.reached || stats.Edges != want.edges:
		return fmt.Errorf("reached %d vertices and %d edges, want %d and %d", stats.Reached, stats.Edges, want.reached, want.edges)
	case wire != stats.BytesSent || messages != stats.Messages:
		return fmt.Errorf("the levels sent %d bytes in %d messages, and the search %d in %d", wire, messages, stats.BytesSent, stats.Messages)
	}
	return nil
}

func levelSizes(stats *bfs.Stats) []int64 {
	sizes := make([]int64, len(stats.Levels))
	for i, level := range stats.Levels {
		sizes[i] = level.Frontier
	}
	return sizes
}
