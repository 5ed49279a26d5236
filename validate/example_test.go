package validate_test

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

// properColoring is the rule that the two ends of an edge differ.
type properColoring struct{}

func (properColoring) CheckEdges(b *validate.Batch[int32, uint8]) *validate.Finding {
	for k, e := range b.Edges {
		if e.From != e.To && b.From[k] == b.To[k] {
			return validate.Found("the rule that neighbours differ", "%v and %v both have colour %d",
				validate.Vertex(e.From), validate.Vertex(e.To), b.To[k])
		}
	}
	return nil
}

// Colouring the vertices by their number modulo 2 suits a grid of odd width. Modulo 3 does not.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		in, err := input.Open(world, []string{"grid:3x2"}, input.Options{})
		if err != nil {
			return err
		}
		owners := pgas.Block(in.Vertices, world.Size())
		checker, err := validate.New[int32, uint8](in, owners, 0)
		if err != nil {
			return err
		}
		defer checker.Free()

		colors := make([]int32, owners.Count(world.Rank()))
		for _, modulus := range []int64{2, 3} {
			for place := range colors {
				colors[place] = int32(owners.Global(world.Rank(), place) % modulus)
			}
			fmt.Println(checker.Check(properColoring{}, colors, mpi.Max, nil))
		}
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// <nil>
	// the result breaks the rule that neighbours differ: 0 and 3 both have colour 0
}
