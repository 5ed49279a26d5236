package hosts_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

var variants = []bfs.Variant{bfs.Auto, bfs.FetchOr, bfs.Accumulate, bfs.Put, bfs.Packed, bfs.Alltoallv, bfs.Allgather}

// With two ranks a host, the rows of the 2x2 grid could share memory while its columns cannot.
func TestEveryVariant(t *testing.T) {
	for _, c := range []struct {
		ranks string
		grids []string
	}{{"1", []string{"1x2", "2x1"}}, {"2", []string{"1x4", "2x2"}}} {
		t.Run("ranks a host="+c.ranks, func(t *testing.T) {
			got := start(t, []string{"--ranks", c.ranks}, "variants").Succeeds()
			for i, grid := range c.grids {
				for _, variant := range variants {
					if want := fmt.Sprintf("%s %v is valid\n", grid, variant); !strings.Contains(got, want) && (variant != bfs.Packed || i == 0) {
						t.Errorf("%q is missing from:\n%s", want, got)
					}
				}
			}
		})
	}
}

func searchWithEveryVariant(world *mpi.Comm) error {
	if world.OneNode() {
		return errors.New("MPI takes the two hosts for one")
	}
	in, err := input.Open(world, []string{"kron:13"}, input.Options{})
	if err != nil {
		return err
	}
	for rows := 1; rows <= 2; rows++ {
		grid := pgas.Grid{Rows: rows, Columns: world.Size() / rows}
		if err := searchOnGrid(in, grid); err != nil {
			return fmt.Errorf("%v: %w", grid, err)
		}
	}
	return nil
}

func searchOnGrid(in *input.Graph, grid pgas.Grid) error {
	// Each rank has a second thread, which must leave remote atomics to MPI too.
	g, err := graph.Build(in, graph.Options{Grid: grid, Threads: 2})
	if err != nil {
		return err
	}
	defer g.Free()
	validator, err := bfs.NewValidator(in, g.Owners(), 1)
	if err != nil {
		return err
	}
	defer validator.Free()
	roots, err := g.RandomRoots(1, 1)
	if err != nil {
		return err
	}
	var largestParents []int64
	for _, variant := range variants {
		if (bfs.Options{Variant: variant}).Check(grid) != nil {
			continue
		}
		for _, opts := range []bfs.Options{
			{Variant: variant}, {Variant: variant, Direction: bfs.TopDown}, {Variant: variant, Direction: bfs.BottomUp, Deterministic: true},
		} {
			parents, err := search(g, opts, roots[0], validator)
			if opts.Deterministic && largestParents == nil {
				largestParents = parents
			} else if opts.Deterministic && err == nil && !slices.Equal(parents, largestParents) {
				err = errors.New("the tree differs from that of the first variant")
			}
			if err := g.Comm().Agree(err); err != nil {
				return fmt.Errorf("%+v: %w", opts, err)
			}
		}
		if g.Comm().Rank() == 0 {
			fmt.Println(grid, variant, "is valid")
		}
	}
	return nil
}

func search(g *graph.Graph, opts bfs.Options, root int64, validator *bfs.Validator) (parents []int64, err error) {
	searcher, err := bfs.New(g, opts)
	if err != nil {
		return nil, err
	}
	defer searcher.Free()
	if searcher.Transport() != window.MPI {
		return nil, fmt.Errorf("the transport across hosts is %v", searcher.Transport())
	}
	result, err := searcher.Search(root)
	if err != nil {
		return nil, err
	}
	_, err = validator.Check(root, result.Parents, result.Levels())
	return slices.Clone(result.Parents), err
}
