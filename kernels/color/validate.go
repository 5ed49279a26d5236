package color

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

// Validate checks colors, those of this rank's vertices under owners, against the input's edges: the two ends of an
// edge differ, unless it is a self-loop, and the colours count from 0 with none left out. A wrong colouring is a
// [*validate.Violation]. Collective, with the same outcome on every rank.
func Validate(in *input.Graph, owners pgas.Map, colors []int32) error {
	checker, err := validate.New[int32, uint8](in, owners, 0)
	if err != nil {
		return err
	}
	defer checker.Free()
	if err := checker.Check(endsDiffer{}, colors, mpi.Max, nil); err != nil {
		return err
	}

	const rule = "the rule that colours count from 0"
	var found *validate.Finding
	count := int64(0)
	for local, color := range colors {
		if count = max(count, int64(color)+1); color < 0 || int64(color) >= in.Vertices {
			found = validate.Found(rule, "%v has colour %d", validate.Vertex(owners.Global(in.Comm().Rank(), local)), color)
			break
		}
	}
	if err := checker.Agree(found); err != nil {
		return err
	}
	if count, err = pgas.Reduce(in.Comm(), mpi.Max, count); err != nil {
		return err
	}
	used := make([]uint8, count)
	for _, color := range colors {
		used[color] = 1
	}
	if err := mpi.Allreduce(in.Comm(), mpi.Max, used); err != nil {
		return err
	}
	if unused := slices.Index(used, 0); unused >= 0 {
		found = validate.Found(rule, "colour %d is used, but not colour %d", count-1, unused)
	}
	return checker.Agree(found)
}

type endsDiffer struct{}

func (endsDiffer) CheckEdges(b *validate.Batch[int32, uint8]) *validate.Finding {
	for k, e := range b.Edges {
		if b.From[k] == b.To[k] && e.From != e.To {
			return validate.Found("the rule that neighbours differ", "%v and %v both have colour %d",
				validate.Vertex(e.From), validate.Vertex(e.To), b.To[k])
		}
	}
	return nil
}
