package cli

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// rootFlags say where searches start.
type rootFlags struct {
	ids    []string
	random int
	seed   uint64

	named []int64 // the vertices of ids, once they are looked up
}

func (f *rootFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.ids, "root", nil,
		"start from this `ID`, as the file writes it; may be repeated (default: a vertex of highest degree)")
	suggest(cmd, "root")
	countFlag(cmd, &f.random, "roots", math.MaxInt32, "start from each of `N` random vertices that have a neighbour")
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "the `N` from which --roots are drawn")
	suggest(cmd, "seed")
}

// check refuses flags that contradict each other.
func (f *rootFlags) check(j *job) error {
	switch {
	case len(f.ids) > 0 && j.cmd.Flags().Changed("roots"):
		return fault.Inputf("--root names the roots and --roots draws them at random: give one")
	case j.cmd.Flags().Changed("seed") && (f.random == 0 || len(f.ids) > 0):
		return fault.Inputf("--seed only decides which --roots are drawn: add --roots N")
	}
	return nil
}

// several reports whether more than one search is asked for.
func (f *rootFlags) several() bool { return len(f.ids) > 1 || len(f.ids) == 0 && f.random > 1 }

// lookUp finds the named roots, so that an unknown one is refused before the graph is built. It is collective.
func (f *rootFlags) lookUp(in *loaded) error {
	f.named = f.named[:0]
	for _, id := range f.ids {
		vertex, err := in.Vertex(id)
		if err != nil {
			return fmt.Errorf("--root: %w", err)
		}
		f.named = append(f.named, vertex)
	}
	return nil
}

// choose returns the roots, after lookUp, as vertices and as ids. It is collective.
func (f *rootFlags) choose(j *job, in *loaded, g *graph.Graph) (roots []int64, ids []string, err error) {
	switch {
	case len(f.ids) > 0:
		roots = f.named
	case f.random > 0:
		roots, err = f.draw(j, g)
	default:
		roots = make([]int64, 1)
		roots[0], err = g.Hub()
	}
	if err != nil {
		return nil, nil, err
	}
	ids, err = in.IDs(roots)
	return roots, ids, err
}

func (f *rootFlags) draw(j *job, g *graph.Graph) ([]int64, error) {
	roots, err := g.RandomRoots(f.random, f.seed)
	switch {
	case err != nil:
		return nil, err
	case len(roots) == 0:
		return nil, fault.Inputf("--roots: no vertex has a neighbour; name one with --root")
	case len(roots) < f.random && j.cmd.Flags().Changed("roots"):
		j.notice(fmt.Sprintf("--roots %d is more than the %s with a neighbour, so each is searched once",
			f.random, countVertices(int64(len(roots)))))
	}
	return roots, nil
}
