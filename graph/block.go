package graph

import (
	"sync"

	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// Block is the part of an adjacency matrix that one rank holds.
//
// Its rows are vertices of the ranks in its grid column, which with one-dimensional ownership is the rank alone.
// Its columns are vertices of the ranks in its grid row. Another rank's vertex is there only if it has an arc in the
// block, so all blocks together take memory in proportion to the vertices and edges, whatever the grid.
type Block struct {
	Rows, Columns Side
	matrix        *adjacency.Matrix

	transpose  sync.Once
	transposed *Block
}

// Side is the rows or the columns of a block. The caller must not change it.
type Side struct {
	// Halo says who owns the vertex at each position.
	Halo *pgas.Halo
	// Vertices holds the vertex number at each position.
	Vertices []int64
}

// Neighbors returns the column positions in a row, in rising order. The caller must not change them.
// If the block is kept as bits they are written into *scratch, which grows as needed.
func (b *Block) Neighbors(row int, scratch *[]uint32) []uint32 { return b.matrix.Row(row, scratch) }

// Storage is for this module's own kernels. What it returns is internal, and may change in any release.
func (b *Block) Storage() *adjacency.Matrix { return b.matrix }

// Transposed returns the same arcs on the same rank, with rows and columns exchanged.
// The first call makes a copy of them, which the block keeps.
func (b *Block) Transposed() *Block {
	b.transpose.Do(func() { b.transposed = &Block{Rows: b.Columns, Columns: b.Rows, matrix: b.matrix.Transposed()} })
	return b.transposed
}

func (b *Block) bytes() int64 {
	bytes := b.matrix.Bytes() + b.Rows.Halo.Bytes() + b.Columns.Halo.Bytes() + 8*int64(len(b.Columns.Vertices))
	if b.Rows.Halo.Comm().Size() > 1 {
		bytes += 8 * int64(len(b.Rows.Vertices))
	}
	return bytes
}
