package color

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// side is this rank's arcs in one direction, with the priorities of their ends.
type side struct {
	*graph.Block
	byRow, byColumn []uint64
	scratch         []uint32
}

// outranks reports whether the vertex of a row is coloured before that of a column.
func (s *side) outranks(row int, column uint32) bool {
	a, b := s.byRow[row], s.byColumn[column]
	return a > b || a == b && s.Rows.Vertices[row] < s.Columns.Vertices[column]
}

// prioritize ranks the vertices by degree, and counts for each slot the neighbours that it must wait for.
// A hash breaks ties, so that chains of waiting vertices are short.
func prioritize(g *graph.Graph, transport window.Transport) (sides []*side, waiting []uint64, err error) {
	// exchange passes values, by position in a halo, through a halo array.
	exchange := func(h *pgas.Halo, values []uint64, move func(*pgas.HaloArray[uint64]) error) []uint64 {
		a, failed := pgas.NewHaloArray[uint64](h, transport)
		if err = g.Comm().Agree(errors.Join(err, failed)); err != nil {
			return make([]uint64, h.Len())
		}
		defer a.Free()
		copy(a.Local(), values)
		err = g.Comm().Agree(move(a))
		return slices.Clone(a.Local())
	}
	// addUp adds to each slot what count says of its neighbours, on all sides and ranks.
	addUp := func(sums []uint64, count func(s *side, row int, neighbors []uint32) int) []uint64 {
		for _, s := range sides {
			counts := make([]uint64, s.Rows.Halo.Len())
			copy(counts, sums)
			for row := range counts {
				counts[row] += uint64(count(s, row, s.Neighbors(row, &s.scratch)))
			}
			sums = exchange(s.Rows.Halo, counts, func(a *pgas.HaloArray[uint64]) error { return a.Collect(mpi.Sum) })[:len(g.Locals())]
		}
		return sums
	}

	if sides = []*side{{Block: g.Out()}}; g.Directed() {
		sides = append(sides, &side{Block: g.In()})
	}
	priorities := addUp(nil, func(_ *side, _ int, neighbors []uint32) int { return len(neighbors) })
	for slot, degree := range priorities {
		high, low := bits.Mul64(uint64(g.Out().Rows.Vertices[slot])^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
		priorities[slot] = degree<<31 | (high^low)*0x9e3779b97f4a7c15>>33
	}
	for _, s := range sides {
		s.byRow = exchange(s.Rows.Halo, priorities, (*pgas.HaloArray[uint64]).Share)
		s.byColumn = exchange(s.Columns.Halo, priorities, (*pgas.HaloArray[uint64]).Share)
	}
	waiting = addUp(nil, func(s *side, row int, neighbors []uint32) (ahead int) {
		for _, column := range neighbors {
			if !s.outranks(row, column) {
				ahead++
			}
		}
		return ahead
	})
	return sides, waiting, err
}
