package compare

import (
	"errors"
	"maps"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/report"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// mostCells is the side of the matrix's picture. It trades detail against the size of the page.
const mostCells = 144

// Sketches returns the [Sketch] of each layout. It is collective.
func (t *Trial) Sketches() ([]report.Matrix, error) {
	var all []report.Matrix
	for _, layout := range slices.Sorted(maps.Keys(t.Graphs)) {
		m, err := Sketch(t.Graphs[layout], layout)
		if err != nil {
			return nil, err
		}
		all = append(all, m)
	}
	return all, nil
}

// Sketch counts the arcs in each cell of a coarse picture of the graph's matrix. It is collective.
func Sketch(g *graph.Graph, layout string) (report.Matrix, error) {
	world, grid := g.Comm(), g.Grid()
	side := int(min(g.Vertices(), mostCells))
	m := report.Matrix{Layout: layout, Grid: grid.String(), ByID: report.NewSquare(side), ByDegree: report.NewSquare(side)}

	// A rank holds the arcs from its grid column to its grid row, so sources go column by column and targets row by row.
	sources := newRuler(g, side, func(i int) int { return grid.Rank(i%grid.Rows, i/grid.Rows) })
	targets := newRuler(g, side, func(i int) int { return i })
	rows, columns := sources.cells(g.Out().Rows), targets.cells(g.Out().Columns)
	arcs := make([]int64, world.Size())
	var scratch []uint32
	for position, row := range rows {
		neighbors := g.Out().Neighbors(position, &scratch)
		byID, byDegree := m.ByID.Cells[int(row.byID)*side:], m.ByDegree.Cells[int(row.byDegree)*side:]
		for _, target := range neighbors {
			byID[columns[target].byID]++
			byDegree[columns[target].byDegree]++
		}
		arcs[world.Rank()] += int64(len(neighbors))
	}
	err := errors.Join(mpi.Allreduce(world, mpi.Sum, arcs),
		mpi.Allreduce(world, mpi.Sum, m.ByID.Cells), mpi.Allreduce(world, mpi.Sum, m.ByDegree.Cells))

	for rank, held := range arcs {
		row, column := grid.Position(rank)
		block := report.Block{Arcs: held}
		block.Top, block.Bottom = sources.extent(grid.Rank(0, column), grid.Rank(grid.Rows-1, column))
		block.Left, block.Right = targets.extent(grid.Rank(row, 0), grid.Rank(row, grid.Columns-1))
		m.Blocks = append(m.Blocks, block)
	}
	return m, err
}

// ruler lays all vertices along one side of the picture, owner after owner.
type ruler struct {
	g      *graph.Graph
	side   int
	starts []int64 // by rank
}

// cell is where a vertex lies on a ruler, under both orders within its owner.
type cell struct{ byID, byDegree uint8 }

func newRuler(g *graph.Graph, side int, rankAt func(i int) int) ruler {
	r := ruler{g, side, make([]int64, g.Comm().Size())}
	for i := 1; i < len(r.starts); i++ {
		r.starts[rankAt(i)] = r.starts[rankAt(i-1)] + int64(g.Owners().Count(rankAt(i-1)))
	}
	return r
}

// cells returns the cell of each position on a side of a block.
func (r ruler) cells(side graph.Side) []cell {
	at := func(place int64) uint8 { return uint8(place * int64(r.side) / r.g.Vertices()) }
	cells := make([]cell, side.Halo.Len())
	for member := range side.Halo.Comm().Size() {
		start, end := side.Halo.Segment(member)
		for position := start; position < end; position++ {
			owner, local := r.g.Owners().Locate(side.Vertices[position])
			_, slot := side.Halo.Locate(uint32(position))
			cells[position] = cell{at(r.starts[owner] + int64(local)), at(r.starts[owner] + int64(slot))}
		}
	}
	return cells
}

// extent is the part of the ruler from the start of one rank's vertices to the end of another's.
func (r ruler) extent(first, last int) (from, to float64) {
	length := float64(r.g.Vertices())
	return float64(r.starts[first]) / length, float64(r.starts[last]+int64(r.g.Owners().Count(last))) / length
}
