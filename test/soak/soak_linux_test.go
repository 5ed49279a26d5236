// Package soak_test runs thousands of validated searches with mixed options, and watches the memory. See make soak.
package soak_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	searchersPerGraph = 10
	rootsPerSearcher  = 10

	// What a rank may gain after the first quarter of its searches, by which time the pools of Go and MPI have filled.
	heapSlack     = 256 << 10
	residentSlack = 8 << 20
)

var graphs = []string{"kron:12", "uniform:10", "grid:24x16", "kron:9", "path:40"}

func TestSoak(t *testing.T) {
	total, err := strconv.Atoi(os.Getenv("BFS_RMA_SOAK"))
	if err != nil {
		t.Skip("make soak runs this; BFS_RMA_SOAK is the number of searches")
	}
	ranks := slices.DeleteFunc([]int{1, 2, 3, 4}, func(n int) bool { return !mpitest.Supports(n) })
	rounds := (total-1)/(len(ranks)*searchersPerGraph*rootsPerSearcher) + 1
	mpitest.Run(t, ranks, func(t *testing.T, world *mpi.Comm) {
		random := rand.New(rand.NewPCG(1, uint64(world.Size())))
		var warm usage
		searches := 0
		for round := range rounds {
			searches += soakGraph(t, world, graphs[round%len(graphs)], random)
			if round == rounds/4 {
				warm = measure(t, world)
			}
		}
		end := measure(t, world)
		t.Logf("%d valid searches; after a quarter %+v, at the end %+v", searches, warm, end)
		if end.heap > warm.heap+heapSlack || end.resident > warm.resident+residentSlack || end.files > warm.files {
			t.Error("the rank holds more than it did")
		}
	})
}

// soakGraph builds a graph in a random way, searches it with random options, and returns the number of searches.
func soakGraph(t *testing.T, world *mpi.Comm, source string, random *rand.Rand) (searches int) {
	t.Helper()
	in, err := input.Open(world, []string{source}, input.Options{Direction: pick(random, input.Undirected, input.Directed)})
	graphtest.Must(t, err)
	owners, err := graph.Partition(in, pick(random, "auto", "block", "cyclic", "random", "balanced"))
	graphtest.Must(t, err)
	grid := pick(random, pgas.Grid{Rows: 1, Columns: world.Size()}, pgas.SquarestGrid(world.Size()), pgas.Grid{Rows: world.Size(), Columns: 1})
	g, err := graph.Build(in, graph.Options{Owners: owners, Grid: grid, Threads: pick(random, 1, 2, 3)})
	graphtest.Must(t, err)
	defer g.Free()
	validator, err := bfs.NewValidator(in, owners, 1)
	graphtest.Must(t, err)
	defer validator.Free()

	for range searchersPerGraph {
		opts := randomOptions(random, grid)
		roots, err := g.RandomRoots(rootsPerSearcher, random.Uint64())
		graphtest.Must(t, err)
		searcher, err := bfs.New(g, opts)
		graphtest.Must(t, err)
		for _, root := range roots {
			result, err := searcher.Search(root)
			if err == nil {
				_, err = validator.Check(root, result.Parents, result.Levels())
			}
			if err != nil {
				t.Fatalf("%s from %d on a %v grid, with %d threads and %+v: %v", source, root, grid, g.Threads(), opts, err)
			}
			searches++
		}
		graphtest.Must(t, searcher.Free())
	}
	return searches
}

func randomOptions(random *rand.Rand, grid pgas.Grid) bfs.Options {
	for {
		opts := bfs.Options{
			Variant:       bfs.Variant(random.IntN(int(bfs.Serial) + 1)),
			Direction:     pick(random, bfs.Switching, bfs.TopDown, bfs.BottomUp),
			Transport:     pick(random, window.Auto, window.MPI),
			Deterministic: random.IntN(3) == 0,
		}
		if random.IntN(2) == 0 {
			opts.Codec = pick(random, compress.None, compress.RLE, compress.WAH, compress.Concise, compress.List, compress.S2, compress.Zstd)
			opts.Unpruned = random.IntN(2) == 0
		}
		if opts.Check(grid) == nil {
			return opts
		}
	}
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// usage is what a rank holds between graphs. A goroutine that never ends shows in its heap.
type usage struct{ heap, resident, files int }

func measure(t *testing.T, world *mpi.Comm) (u usage) {
	t.Helper()
	graphtest.Must(t, world.Barrier()) // releases the freed windows
	runtime.GC()                       // with the next, empties the pools
	debug.FreeOSMemory()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	statm, err := os.ReadFile("/proc/self/statm")
	graphtest.Must(t, err)
	var mapped, pages int
	_, err = fmt.Sscan(string(statm), &mapped, &pages)
	graphtest.Must(t, err)
	files, err := os.ReadDir("/proc/self/fd")
	graphtest.Must(t, err)
	return usage{heap: int(stats.HeapAlloc), resident: pages * os.Getpagesize(), files: len(files)}
}
