package graph

import (
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/bitops"
)

// fromMatrix cuts this rank's block out of a dense input. Its degrees hardly differ, so every vertex is kept, in order.
func (b *builder) fromMatrix() error {
	degrees := make([]uint32, b.owners.Count(b.comm.Rank()))
	for local := range degrees {
		degrees[local] = 1
	}
	b.giveSlots(degrees)
	rows, columns, err := b.planBlock(b.allKeys(&b.router.rows), b.allKeys(&b.router.columns))
	if err != nil {
		return err
	}
	b.out = &Block{Rows: rows.Side, Columns: columns.Side, matrix: adjacency.NewDense(rows.Halo.Len(), columns.Halo.Len())}
	b.in = b.out
	b.copyStrips()
	return nil
}

func (b *builder) allKeys(l *line) []uint64 {
	keys := make([]uint64, l.keys()/64)
	for member, rank := range l.members {
		for local := range b.owners.Count(rank) {
			keys[(l.bases[member]+local)/64] |= 1 << (local % 64)
		}
	}
	return keys
}

// copyStrips reads the strips that hold rows of the block, and packs each member's columns into its segment.
func (b *builder) copyStrips() {
	block, vertices := b.out, b.Vertices()
	rowWords, members := wordsFor(int(vertices)), b.ownedColumns()
	_, myColumn := b.grid.Position(b.comm.Rank())
	strips := make([][]uint64, b.team.Size())
	stripCount := int((vertices + edgelist.StripRows - 1) / edgelist.StripRows)
	b.router.passes = 1
	b.team.For(stripCount, 1, func(thread, strip, _ int) {
		if strips[thread] == nil {
			strips[thread] = make([]uint64, edgelist.StripRows*rowWords)
		}
		first, read := int64(strip)*edgelist.StripRows, false
		for vertex := first; vertex < min(first+edgelist.StripRows, vertices); vertex++ {
			owner, local := b.owners.Locate(vertex)
			ownerRow, ownerColumn := b.grid.Position(owner)
			if ownerColumn != myColumn {
				continue
			}
			if !read {
				b.input.Matrix.ReadStrip(strips[thread], int64(strip))
				read = true
			}
			start, _ := block.Rows.Halo.Segment(ownerRow)
			from, to := strips[thread][int(vertex-first)*rowWords:][:rowWords], block.matrix.Words(start+local)
			for member, owned := range members {
				start, end := block.Columns.Halo.Segment(member)
				bitops.ExtractAt(to[start/64:wordsFor(end)], from, owned.index, owned.words)
			}
		}
		if thread == 0 {
			b.router.report(float64(strip+1) / float64(stripCount))
		}
	})
}

// vertexMask is a set of vertices, as the words of its bitmap that are not zero.
type vertexMask struct {
	index []uint32
	words []uint64
}

// ownedColumns returns the vertices of each member of the grid row.
func (b *builder) ownedColumns() []vertexMask {
	masks := make([]vertexMask, len(b.router.columns.members))
	for member, rank := range b.router.columns.members {
		mask := &masks[member]
		for local := range b.owners.Count(rank) {
			vertex := b.owners.Global(rank, local)
			if local == 0 || mask.index[len(mask.index)-1] != uint32(vertex/64) {
				mask.index, mask.words = append(mask.index, uint32(vertex/64)), append(mask.words, 0)
			}
			mask.words[len(mask.words)-1] |= 1 << (vertex % 64)
		}
	}
	return masks
}
