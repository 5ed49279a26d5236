package cli

import (
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// The graph takes 1,000 MiB. A copy of its arcs takes 128 more, a searcher 48, and a layout 128 + 24.
func TestSearchersThatDoNotFitAreRefused(t *testing.T) {
	const mebibyte = 1 << 20
	in := loaded{Graph: &input.Graph{Vertices: 1 << 20, Tuples: 16 << 20, Memory: 1000 * mebibyte}, sources: []string{"g"}}
	entry := func(layout string, variant bfs.Variant, direction bfs.Direction) compare.Entry {
		return compare.Entry{Layout: layout, Options: bfs.Options{Variant: variant, Direction: direction}}
	}
	for _, c := range []struct {
		entries []compare.Entry
		needs   float64
		named   string
	}{
		{[]compare.Entry{entry("1d", bfs.Auto, bfs.TopDown)}, 1000, "g with the variant auto"},
		{[]compare.Entry{entry("1d", bfs.Put, bfs.BottomUp)}, 1000, "g with the variant put"},
		{[]compare.Entry{entry("1d", bfs.Packed, bfs.TopDown)}, 1128, "g with the variant packed"},
		{[]compare.Entry{entry("1d", bfs.Put, bfs.TopDown), entry("1d", bfs.Allgather, bfs.TopDown)}, 1176, "g with 2 variants"},
		{[]compare.Entry{entry("1d", bfs.Put, bfs.TopDown), entry("2d", bfs.Put, bfs.TopDown)}, 1456, "g with 2 variants"},
	} {
		in.room = c.needs * mebibyte
		if err := in.checkRoom(c.entries...); err != nil {
			t.Errorf("in %v MiB: %v", c.needs, err)
		}
		in.room--
		if err := in.checkRoom(c.entries...); fault.Code(err) != fault.BadInput || !strings.Contains(err.Error(), c.named) {
			t.Errorf("in just under %v MiB: got %v, want a refusal of %q", c.needs, err, c.named)
		}
	}
}
