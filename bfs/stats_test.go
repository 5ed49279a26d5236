package bfs_test

import (
	"fmt"
	"hash/crc32"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

func TestCosts(t *testing.T) {
	mpitest.Run(t, []int{1, 2}, func(t *testing.T, world *mpi.Comm) {
		s := generated(t, "kron:12", false)
		tr := newTrial(t, world, s, layout{threads: 2 / world.Size()}, s.out[s.hub()][0], s.hub())
		t.Run("the statistics add up", func(t *testing.T) { testStatsAddUp(t, world, tr) })
		t.Run("remote atomics", func(t *testing.T) { testRemoteAtomics(t, world, tr) })
		t.Run("skipped edges", func(t *testing.T) { testSkippedEdges(t, tr) })
		t.Run("nothing is carried over", func(t *testing.T) { testNothingCarriedOver(t, world, tr) })
		t.Run("no allocation", func(t *testing.T) { testNoAllocation(t, world, tr) })
	})
}

func newSearcher(t *testing.T, tr *trial, opts bfs.Options) *bfs.Searcher {
	t.Helper()
	searcher, err := bfs.New(tr.graph, opts)
	must(t, err)
	t.Cleanup(func() { must(t, searcher.Free()) })
	return searcher
}

// stats checks a search from the first root, and returns its statistics.
func (tr *trial) stats(t *testing.T, opts bfs.Options) *bfs.Stats {
	t.Helper()
	return tr.search(t, newSearcher(t, tr, opts), opts, tr.answers[0])
}

func testStatsAddUp(t *testing.T, world *mpi.Comm, tr *trial) {
	for _, opts := range oneOfEach(seeded(world), oneRow(world), byVariantAndDirection) {
		searcher, want := newSearcher(t, tr, opts), tr.answers[0]
		before := world.Traffic()
		result, err := searcher.Search(want.root)
		must(t, err)
		moved := []int64{world.Traffic().Bytes - before.Bytes}
		stats, err := result.Stats()
		must(t, err)
		must(t, mpi.Allreduce(world, mpi.Sum, moved))
		// Before the timer starts each rank tells each other one its root, in two words.
		if agreeing := int64(24 * world.Size() * (world.Size() - 1)); stats.BytesSent != moved[0]-agreeing {
			t.Errorf("%+v: %d bytes are reported, and %d were moved", opts, stats.BytesSent, moved[0]-agreeing)
		}
		if (stats.BytesSent > 0) != (world.Size() > 1) || (stats.Messages > 0) != (world.Size() > 1) {
			t.Errorf("%+v: %d bytes in %d messages", opts, stats.BytesSent, stats.Messages)
		}
		spent := stats.Time
		for i, level := range stats.Levels {
			spent -= level.Compute + level.Communication + level.Codec + level.Waiting
			if opts.Variant == bfs.Serial && level.EdgesExamined != want.arcs[i] {
				t.Errorf("%+v: level %d examined %d edges, and has %d", opts, i, level.EdgesExamined, want.arcs[i])
			}
		}
		if spent < 0 || spent == stats.Time {
			t.Errorf("%+v: the levels leave %v of the search's %v", opts, spent, stats.Time)
		}

		text := fmt.Sprint(*stats)
		digest := int64(crc32.ChecksumIEEE([]byte(text)))
		most := []int64{digest, -digest}
		if must(t, mpi.Allreduce(world, mpi.Max, most)); most[0] != -most[1] {
			t.Errorf("%+v: the ranks have different statistics", opts)
		}
		if tr.search(t, searcher, opts, tr.answers[1]); fmt.Sprint(*stats) != text {
			t.Errorf("%+v: the next search changed the statistics", opts)
		}
	}
}

func testRemoteAtomics(t *testing.T, world *mpi.Comm, tr *trial) {
	for _, variant := range variants {
		for _, transport := range []window.Transport{window.Shared, window.MPI} {
			opts := bfs.Options{Variant: variant, Direction: bfs.TopDown, Transport: transport}
			if opts.Check(oneRow(world)) != nil {
				continue
			}
			searcher := newSearcher(t, tr, opts)
			if got := searcher.Transport(); got != transport {
				t.Errorf("%+v runs on the transport %v", opts, got)
			}
			first, again := tr.search(t, searcher, opts, tr.answers[0]), tr.search(t, searcher, opts, tr.answers[0])
			atomic := (variant == bfs.FetchOr || variant == bfs.Accumulate) && transport == window.MPI && world.Size() > 1
			if (first.Atomics > 0) != atomic || again.Atomics != first.Atomics {
				t.Errorf("%+v: two searches made %d and %d MPI atomics", opts, first.Atomics, again.Atomics)
			}
		}
	}
}

func testSkippedEdges(t *testing.T, tr *trial) {
	for _, opts := range []bfs.Options{{Direction: bfs.Switching}, {Variant: bfs.Packed, Direction: bfs.TopDown}} {
		examined := int64(0)
		for _, level := range tr.stats(t, opts).Levels {
			examined += level.EdgesExamined
		}
		if arcs := sum(tr.answers[0].arcs); examined >= arcs {
			t.Errorf("%+v examined %d edges, and a queue examines %d", opts, examined, arcs)
		}
	}
}

// testNothingCarriedOver wants a used Searcher to send just what a new one does, although its caller has spoilt the
// result and another Searcher has run on the graph meanwhile.
func testNothingCarriedOver(t *testing.T, world *mpi.Comm, tr *trial) {
	random := seeded(world)
	work := func(stats *bfs.Stats) (counts []int64) {
		for _, level := range stats.Levels {
			counts = append(counts, level.RawBytes, level.PrunedBytes)
		}
		return counts
	}
	for _, opts := range oneOfEach(random, oneRow(world), byVariant) {
		if opts.Deterministic = true; opts.Direction == bfs.Switching {
			opts.Direction = bfs.TopDown
		}
		used := newSearcher(t, tr, opts)
		for range 8 {
			tr.search(t, used, opts, tr.sample.search(random.Int64N(tr.vertices)))
		}
		result, err := used.Search(tr.hub())
		must(t, err)
		clear(result.Parents)
		clear(result.Levels())
		want := work(tr.stats(t, opts))
		if got := work(tr.search(t, used, opts, tr.answers[0])); !slices.Equal(got, want) {
			t.Errorf("%+v: a used searcher sent %v, and a new one %v", opts, got, want)
		}
	}
}

// testNoAllocation takes the best of a few rounds, since buffers grow at first, and as the ranks' timing has it.
// An allocation for each edge or vertex would show in every round.
func testNoAllocation(t *testing.T, world *mpi.Comm, tr *trial) {
	const rounds, maxObjects, maxBytes = 5, 16, 1 << 10
	if raceDetector() {
		t.Skip("the race detector empties at random the sync.Pools that codecs draw on")
	}
	for _, opts := range oneOfEach(seeded(world), oneRow(world), byVariantAndDirection) {
		searcher := newSearcher(t, tr, opts)
		var objects, bytes uint64 = math.MaxUint64, math.MaxUint64
		for range rounds {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for _, want := range tr.answers {
				_, err := searcher.Search(want.root)
				must(t, err)
			}
			runtime.ReadMemStats(&after)
			objects, bytes = min(objects, after.Mallocs-before.Mallocs), min(bytes, after.TotalAlloc-before.TotalAlloc)
		}
		if objects > maxObjects || bytes > maxBytes {
			t.Errorf("%+v: two searches allocate %d objects and %d bytes", opts, objects, bytes)
		}
	}
}

func raceDetector() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// In Liu's example each of three ranks has two vertices, so its part of a frontier is one byte. At each of the four
// levels it sends that to two ranks, and then the eight bytes that count the next level: 3·2·(1 + 8) bytes.
func testBaselineOnPaper(t *testing.T, world *mpi.Comm) {
	tr := newTrial(t, world, liu(), layout{partition: "block"}, 0)
	stats := tr.stats(t, bfs.Options{Variant: bfs.Allgather, Direction: bfs.TopDown, Codec: compress.None, Unpruned: true})
	for i, level := range stats.Levels {
		if level.RawBytes != 6 || level.PrunedBytes != 6 || level.WireBytes != 54 {
			t.Errorf("level %d: got %+v, want 6 bytes raw and pruned, and 54 on the wire", i, level)
		}
	}
	if stats.BytesSent != 4*54 {
		t.Errorf("%d bytes were sent, want %d", stats.BytesSent, 4*54)
	}
}

// Liu's setting: a Kronecker graph of scale 18 on 16 ranks, top-down. The paper sends 36.6% with Concise and pruning.
func testBytesSaved(t *testing.T, world *mpi.Comm) {
	in, err := input.Open(world, []string{"kron:18"}, input.Options{})
	must(t, err)
	tr := &trial{graph: layout{}.build(t, in)}
	roots, err := tr.graph.RandomRoots(2, 1)
	must(t, err)
	sent := func(opts bfs.Options) (bytes int64) {
		opts.Direction, opts.Transport = bfs.TopDown, window.MPI
		searcher := newSearcher(t, tr, opts)
		for _, root := range roots {
			result, err := searcher.Search(root)
			must(t, err)
			stats, err := result.Stats()
			must(t, err)
			bytes += stats.BytesSent
		}
		return bytes
	}
	baseline := sent(bfs.Options{Variant: bfs.Allgather, Codec: compress.None, Unpruned: true})
	for _, want := range []struct {
		codec   compress.Codec
		percent int64
	}{{compress.Concise, 40}, {compress.Auto, 12}} {
		if got := sent(bfs.Options{Variant: bfs.Put, Codec: want.codec}); 100*got > want.percent*baseline {
			t.Errorf("%v sends %d bytes, which is over %d%% of the baseline's %d", want.codec, got, want.percent, baseline)
		}
	}
}
