package bfs_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// TestShortcuts takes the paths that only some shapes of graph lead to.
func TestShortcuts(t *testing.T) {
	mpitest.Run(t, []int{3}, func(t *testing.T, world *mpi.Comm) {
		stats := func(tr *trial, opts bfs.Options) *bfs.Stats {
			searcher, err := bfs.New(tr.graph, opts)
			must(t, err)
			defer searcher.Free()
			return tr.search(t, searcher, opts, tr.answers[0])
		}
		t.Run("hubs are shared and not claimed", func(t *testing.T) {
			for threads, directed := range []bool{false, true} {
				kron := generated(t, "kron:14", directed)
				tr := newTrial(t, world, kron, layout{threads: 1 + threads}, kron.hub(), kron.out[kron.hub()][9])
				tr.run(t, bfs.Options{}, bfs.Options{Direction: bfs.TopDown})
				shared := stats(tr, bfs.Options{Direction: bfs.TopDown}).Levels[0].WireBytes
				claimed := stats(tr, bfs.Options{Direction: bfs.TopDown, Variant: bfs.Alltoallv}).Levels[0].WireBytes
				if 20*shared > claimed {
					t.Errorf("the level of the largest hub sent %d bytes, against %d for its claims", shared, claimed)
				}
			}
		})
		t.Run("a deep search ends between two measurements", func(t *testing.T) {
			for length := 31; length <= 42; length++ {
				path := generated(t, fmt.Sprint("path:", length), length%2 == 0)
				newTrial(t, world, path, layout{partition: "cyclic"}, 0).
					run(t, bfs.Options{}, bfs.Options{Variant: bfs.Accumulate, Direction: bfs.TopDown})
			}
		})
		t.Run("a hub as the root is shared", func(t *testing.T) {
			kron := generated(t, "kron:15", false)
			var edges []edgelist.Edge
			for v := range int64(30_000) {
				edges = append(edges, edgelist.Edge{From: 0, To: v})
			}
			tr := newTrial(t, world, newSample("kron with a star", 1<<15, false, append(edges, kron.edges...)), layout{}, 0)
			if sent := stats(tr, bfs.Options{}).Levels[0].WireBytes; sent > 1000 {
				t.Errorf("the root's level sent %d bytes", sent)
			}
		})
		t.Run("a frontier that explodes after a long tail turns bottom-up", func(t *testing.T) {
			const core, tail = 1 << 12, 33
			kron := generated(t, "kron:12", false)
			edges := append(slices.Clone(kron.edges), edgelist.Edge{From: kron.hub(), To: core})
			for v := range int64(tail - 1) {
				edges = append(edges, edgelist.Edge{From: core + v, To: core + v + 1})
			}
			tr := newTrial(t, world, newSample("lollipop", core+tail, false, edges), layout{}, core+tail-1)
			if level := stats(tr, bfs.Options{}).Levels[tail+1]; level.Direction != bfs.BottomUp {
				t.Errorf("the hub's %d neighbours were expanded %v", level.Frontier, level.Direction)
			}
		})
		t.Run("postponed parents do not outlive their search", func(t *testing.T) {
			for threads, directed := range []bool{false, true} {
				mesh := generated(t, "grid:60x70", directed)
				newTrial(t, world, mesh, layout{partition: "block", threads: 1 + threads}, 0, 4199, 2100, 4100).
					run(t, bfs.Options{}, bfs.Options{Variant: bfs.Put}, bfs.Options{Variant: bfs.Alltoallv})
			}
		})
		t.Run("a mesh in clusters", func(t *testing.T) {
			newTrial(t, world, generated(t, "grid:100x150", false), layout{partition: "block"}, 7777).
				run(t, bfs.Options{}, bfs.Options{Deterministic: true}, bfs.Options{Direction: bfs.BottomUp})
		})
	})
}
