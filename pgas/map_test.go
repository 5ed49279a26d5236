package pgas_test

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bfs-rma/bfs-rma/pgas"
)

func drawAnyMap(t *rapid.T, n int64, ranks int) pgas.Map {
	var m pgas.Map
	var err error
	switch rapid.IntRange(0, 5).Draw(t, "kind") {
	case 0:
		m = pgas.Block(n, ranks)
	case 1:
		m = pgas.Cyclic(n, ranks)
	case 2:
		m = pgas.Random(n, ranks, rapid.Uint64().Draw(t, "seed"))
	case 3:
		starts := append(rapid.SliceOfN(rapid.Int64Range(0, n), ranks-1, ranks-1).Draw(t, "starts"), 0, n)
		slices.Sort(starts)
		m, err = pgas.Ranges(starts)
	case 4:
		m = pgas.BlockCyclic(n, ranks, rapid.Int64Range(0, 400).Draw(t, "blockLen"))
	default:
		m, err = pgas.Table(rapid.SliceOfN(rapid.Int32Range(0, int32(ranks-1)), int(n), int(n)).Draw(t, "owners"), ranks)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryMapIsAnOrderedBijection(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		n, ranks := rapid.Int64Range(0, 300).Draw(t, "n"), rapid.IntRange(1, 17).Draw(t, "ranks")
		m := drawAnyMap(t, n, ranks)
		indices, batchRanks, batchLocals := make([]int64, n), make([]int32, n), make([]int, n)
		for i := range n {
			indices[i] = i
		}
		m.LocateAll(indices, batchRanks, batchLocals)
		counts := make([]int, ranks)
		for i := range n {
			rank, local := m.Locate(i)
			if local != counts[rank] || m.Global(rank, local) != i || int(batchRanks[i]) != rank || batchLocals[i] != local {
				t.Fatalf("index %d is at (%d, %d), after %d others, and comes back as %d",
					i, rank, local, counts[rank], m.Global(rank, local))
			}
			counts[rank]++
		}
		for rank, count := range counts {
			if m.Count(rank) != count {
				t.Fatalf("rank %d owns %d indices, but Count says %d", rank, count, m.Count(rank))
			}
		}
	})
}

func TestMapsReachPast32Bits(t *testing.T) {
	const n = 1<<40 + 3
	for _, m := range []pgas.Map{pgas.Block(n, 1000), pgas.Cyclic(n, 1000), pgas.Random(n, 1000, 1)} {
		if rank, local := m.Locate(n - 1); m.Global(rank, local) != n-1 || local != m.Count(rank)-1 {
			t.Errorf("the last index is at (%d, %d) of %d", rank, local, m.Count(rank))
		}
	}
}

func TestRandomMapSpreadsAStride(t *testing.T) {
	m, counts := pgas.Random(4000, 4, 1), make([]int, 4)
	for i := int64(0); i < m.Len(); i += 4 {
		rank, _ := m.Locate(i)
		counts[rank]++
	}
	if slices.Min(counts) < 200 {
		t.Errorf("every fourth index is spread as %v, want about 250 each", counts)
	}
}

func TestBadMapsAreRefused(t *testing.T) {
	for _, starts := range [][]int64{nil, {0}, {1, 2}, {0, 5, 3}} {
		if _, err := pgas.Ranges(starts); err == nil {
			t.Errorf("Ranges(%v) was accepted", starts)
		}
	}
	for _, owner := range []int32{-1, 2} {
		if _, err := pgas.Table([]int32{0, owner}, 2); err == nil {
			t.Errorf("a table with rank %d of 2 was accepted", owner)
		}
	}
}

func TestGridKeepsEntriesInTheirOwnersRowAndColumn(t *testing.T) {
	for ranks, want := range map[int]string{1: "1x1", 6: "2x3", 7: "1x7", 12: "3x4", 16: "4x4"} {
		grid, owners := pgas.SquarestGrid(ranks), pgas.Cyclic(23, ranks)
		if grid.String() != want {
			t.Errorf("the grid of %d ranks is %v, want %s", ranks, grid, want)
		}
		for k := range owners.Len() * owners.Len() {
			i, j := k/owners.Len(), k%owners.Len()
			row, column := grid.Position(grid.Owner(owners, i, j))
			wantRow, _ := grid.Position(int(i) % ranks)
			_, wantColumn := grid.Position(int(j) % ranks)
			if row != wantRow || column != wantColumn {
				t.Fatalf("%v: entry (%d, %d) is at (%d, %d), want (%d, %d)", grid, i, j, row, column, wantRow, wantColumn)
			}
		}
	}
}
