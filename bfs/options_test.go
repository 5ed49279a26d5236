package bfs_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func TestNames(t *testing.T) {
	if got := fmt.Sprintf("%v %v", variants, directions); got != "[auto fetch-or accumulate put packed alltoallv allgather serial] [auto top-down bottom-up]" {
		t.Errorf("the names are %s", got)
	}
	for _, variant := range variants {
		if got, err := bfs.ParseVariant(variant.String()); got != variant || err != nil {
			t.Errorf("%v is parsed as %v, %v", variant, got, err)
		}
		if want := slices.Contains([]bfs.Variant{bfs.Auto, bfs.FetchOr, bfs.Accumulate, bfs.Put}, variant); variant.OneSided() != want {
			t.Errorf("%v: OneSided is not %v", variant, want)
		}
	}
	for _, direction := range directions {
		if got, err := bfs.ParseDirection(direction.String()); got != direction || err != nil {
			t.Errorf("%v is parsed as %v, %v", direction, got, err)
		}
	}
	_, err := bfs.ParseVariant("fetchor")
	wantBadInput(t, err, `"fetchor"`)
	_, err = bfs.ParseDirection("")
	wantBadInput(t, err, "top-down")
}

func TestRefusedOptions(t *testing.T) {
	one, row, square := pgas.Grid{Rows: 1, Columns: 1}, pgas.Grid{Rows: 1, Columns: 4}, pgas.Grid{Rows: 2, Columns: 2}
	for _, c := range []struct {
		opts   bfs.Options
		grid   pgas.Grid
		reason string
	}{
		{bfs.Options{Variant: bfs.Serial}, row, "one rank"},
		{bfs.Options{Variant: bfs.Serial, Direction: bfs.BottomUp}, one, "bottom-up"},
		{bfs.Options{Variant: bfs.Packed}, square, "2x2"},
		{bfs.Options{Variant: bfs.Packed, Codec: compress.WAH}, row, "codec"},
		{bfs.Options{Variant: bfs.Packed, Unpruned: true}, row, "pruning"},
		{bfs.Options{Variant: bfs.Packed, Transport: window.Shared}, row, "two-sided"},
		{bfs.Options{Variant: bfs.Alltoallv, Transport: window.Shared}, square, "two-sided"},
		{bfs.Options{Variant: bfs.Allgather, Transport: window.Shared}, row, "two-sided"},
		{bfs.Options{Variant: 99}, one, "99"},
		{bfs.Options{Direction: 99}, one, "99"},
	} {
		wantBadInput(t, c.opts.Check(c.grid), c.reason)
	}
	// The other tests search with whatever is accepted, so they would not notice a refusal too many.
	const perTransport = 3 * 8 * 2 * 2
	for grid, want := range map[pgas.Grid]int{square: (4*3 + 2*2) * perTransport, row: (4*3+2*2)*perTransport + 3*2*2} {
		if got := len(everyOption(grid)); got != want {
			t.Errorf("%d options are accepted on %v, want %d", got, grid, want)
		}
	}
}

func testSearcherMisuse(t *testing.T, world *mpi.Comm) {
	tr := newTrial(t, world, liu(), layout{}, 0)
	_, err := bfs.New(tr.graph, bfs.Options{Variant: bfs.Alltoallv, Transport: window.Shared})
	wantBadInput(t, err, "two-sided")

	searcher := newSearcher(t, tr, bfs.Options{})
	for _, root := range []int64{-1, 6} {
		_, err = searcher.Search(root)
		wantBadInput(t, err, fmt.Sprintf("root %d is not", root))
	}
	if world.Size() > 1 {
		_, err = searcher.Search(int64(world.Rank() % 2))
		wantError(t, err, "different roots")
	}
	tr.search(t, searcher, bfs.Options{}, tr.answers[0])
	must(t, searcher.Free())
	_, err = searcher.Search(0)
	wantError(t, err, "Free")
}

func wantBadInput(t *testing.T, err error, text string) {
	t.Helper()
	if wantError(t, err, text); fault.Code(err) != fault.BadInput {
		t.Errorf("%v: the exit code is %d, want %d", err, fault.Code(err), fault.BadInput)
	}
}
