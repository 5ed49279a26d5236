package cli

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/memory"
)

// checkRoom refuses searchers that would not fit in memory beside the graph, all at once.
func (in *loaded) checkRoom(entries ...compare.Entry) error {
	kept := memory.Searches{Searchers: len(entries)}
	layouts, transposed := map[string]bool{}, map[string]bool{}
	for _, e := range entries {
		layouts[e.Layout] = true
		switch variant := e.Options.Variant; {
		case variant == bfs.Packed:
			kept.Copies++
		case (variant == bfs.Put || variant == bfs.Allgather) && e.Options.Direction != bfs.BottomUp:
			transposed[e.Layout] = true // the searchers of one graph share it
		}
	}
	kept.Layouts, kept.Copies = len(layouts), kept.Copies+len(transposed)

	what := fmt.Sprintf("%s with the variant %s", in.name(), entries[0].Options.Variant)
	if len(entries) > 1 {
		what = fmt.Sprintf("%s with %d variants at once", in.name(), len(entries))
	}
	return memory.Check(what, float64(in.Memory)+kept.Beyond(in.Vertices, in.Tuples, in.Directed), in.room)
}
