package graph

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

const (
	// rowGrain trades the cost of handing rows to threads against their balance.
	rowGrain = 1024
	// fillBatch is how many arcs go through each step of filling together, so that their cache misses overlap.
	fillBatch = 512
)

// filledBlock has its arcs, in any order and with repeats.
type filledBlock struct {
	*Block
	weights []uint32 // by column
}

// fillBlock reads the edges a second time, and writes each arc where the census left room for it. Collective.
func (b *builder) fillBlock(c *census, s sense) (*filledBlock, error) {
	rowKeys := c.rows()
	rows, columns, err := b.planBlock(rowKeys, c.columns)
	if err != nil {
		return nil, err
	}
	offsets := hugemem.Make[int64](rows.Halo.Len() + 1)
	for key := range ones(rowKeys) {
		offsets[rows.position(uint64(key))+1] = c.rowArcs[key]
	}
	for row := range rows.Halo.Len() {
		offsets[row+1] += offsets[row]
	}
	matrix := &adjacency.Matrix{Rows: rows.Halo.Len(), Columns: columns.Halo.Len(), Offsets: offsets}
	if arcs := offsets[matrix.Rows]; adjacency.SmallerDense(matrix.Rows, matrix.Columns, arcs) {
		matrix = adjacency.NewDense(matrix.Rows, matrix.Columns)
		err = b.fillBits(matrix, rows, columns, s)
	} else {
		cursors := c.rowArcs
		for key := range ones(rowKeys) {
			cursors[key] = offsets[rows.position(uint64(key))]
		}
		hugemem.Release(rows.positions)
		matrix.Targets = hugemem.Make[uint32](int(arcs))
		err = b.fillLists(matrix.Targets, cursors, columns, s)
	}
	if err != nil {
		return nil, err
	}
	hugemem.Release(c.rowArcs)
	hugemem.Release(columns.positions)
	return &filledBlock{&Block{Rows: rows.Side, Columns: columns.Side, matrix: matrix}, columns.weights}, nil
}

func (b *builder) fillLists(targets []uint32, cursors []int64, columns *sidePlan, s sense) error {
	shift := b.router.columnBits % 64
	return b.router.deliver(s, func(arcs []arc) {
		var places [fillBatch]int64
		var indices [fillBatch]uint32
		for batch := range slices.Chunk(arcs, fillBatch) {
			for i, arc := range batch {
				places[i] = cursors[arc>>shift]
				cursors[arc>>shift]++
			}
			for i, arc := range batch {
				indices[i] = columns.keys.index(arc & (1<<shift - 1))
			}
			for i, place := range places[:len(batch)] {
				targets[place] = columns.positions[indices[i]]
			}
		}
	})
}

func (b *builder) fillBits(matrix *adjacency.Matrix, rows, columns *sidePlan, s sense) error {
	shift := b.router.columnBits % 64
	return b.router.deliver(s, func(arcs []arc) {
		for _, arc := range arcs {
			column := columns.position(arc & (1<<shift - 1))
			matrix.Words(int(rows.position(arc >> shift)))[column/64] |= 1 << (column % 64)
		}
	})
}
