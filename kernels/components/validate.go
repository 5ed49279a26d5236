package components

import (
	"fmt"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

// Validate checks that labels holds, for each of this rank's vertices under owners, the smallest vertex of its
// component. A wrong label is a [*validate.Violation]. Collective, with the same outcome on every rank.
//
// Equal labels across each edge do not show that a label's vertices are connected. So it works the components out
// again from the input's edges, by two-sided messages, in a logarithmic number of passes.
func Validate(in *input.Graph, owners pgas.Map, labels []int64) error {
	checker, err := validate.New[int64, int64](in, owners, 0)
	if err != nil {
		return err
	}
	defer checker.Free()
	c := in.Comm()
	roots := make([]int64, owners.Count(c.Rank()))
	for local := range roots {
		roots[local] = owners.Global(c.Rank(), local)
	}
	if len(labels) != len(roots) {
		err = fmt.Errorf("components: rank %d owns %d vertices, but gave labels for %d", c.Rank(), len(roots), len(labels))
	}
	if err := c.Agree(err); err != nil {
		return err
	}
	for merged := true; merged; {
		if merged, err = merge(c, checker, owners, roots); err != nil {
			return err
		}
	}
	return checker.Agree(firstWrong(in, owners, labels, roots))
}

func firstWrong(in *input.Graph, owners pgas.Map, labels, roots []int64) *validate.Finding {
	const rule = "the rule that a label is the smallest vertex of its component"
	for local, label := range labels {
		if label == roots[local] {
			continue
		}
		vertex := validate.Vertex(owners.Global(in.Comm().Rank(), local))
		if label < 0 || label >= in.Vertices {
			return validate.Found(rule, "%v has the label %d, which is no vertex", vertex, label)
		}
		return validate.Found(rule, "%v has the label %v, not %v", vertex, validate.Vertex(label), validate.Vertex(roots[local]))
	}
	return nil
}

// lowerRoots tells the end of each edge that has the higher root of the other end's.
type lowerRoots struct{}

func (lowerRoots) CheckEdges(b *validate.Batch[int64, int64]) *validate.Finding {
	for k, e := range b.Edges {
		if b.From[k] < b.To[k] {
			b.Tell(e.To, b.From[k])
		} else if b.To[k] < b.From[k] {
			b.Tell(e.From, b.To[k])
		}
	}
	return nil
}

// merge hangs each tree under the lowest root that an edge leads to, and reports whether there was any.
func merge(c *mpi.Comm, checker *validate.Checker[int64, int64], owners pgas.Map, roots []int64) (bool, error) {
	lowest := slices.Clone(roots)
	if err := checker.Check(lowerRoots{}, roots, mpi.Min, lowest); err != nil {
		return false, err
	}
	if changed, err := differAnywhere(c, roots, lowest); err != nil || !changed {
		return false, err
	}
	news := make([][]int64, c.Size())
	for local, root := range roots {
		if lowest[local] < root {
			rank, place := owners.Locate(root)
			news[rank] = append(news[rank], int64(place), lowest[local])
		}
	}
	news, err := mpi.NewExchanger[int64](c).Exchange(news)
	for _, pairs := range news {
		for pair := range slices.Chunk(pairs, 2) {
			roots[pair[0]] = min(roots[pair[0]], pair[1])
		}
	}
	for changed := true; changed && err == nil; copy(roots, lowest) {
		if lowest, err = checker.Fetch(roots, roots, lowest[:0]); err == nil {
			changed, err = differAnywhere(c, roots, lowest)
		}
	}
	return true, err
}

func differAnywhere(c *mpi.Comm, a, b []int64) (bool, error) {
	var differ uint8
	if !slices.Equal(a, b) {
		differ = 1
	}
	differ, err := pgas.Reduce(c, mpi.Max, differ)
	return differ != 0, err
}
