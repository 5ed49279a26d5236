package adjacency

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// Packed is the entries of a matrix in one range of columns. Only the rows that have such entries have a start,
// so the parts for all ranges together take memory in proportion to the entries.
type Packed struct {
	// Rows[i] has the columns Targets[Offsets[i]:Offsets[i+1]].
	Rows    []uint32
	Offsets []int64
	Targets []uint32

	groups []rowGroup
}

// rowGroup is a word of the bitmap of Rows that is not zero.
type rowGroup struct {
	rows        uint64
	word, first uint32
}

// Pack copies the matrix into parts. Each column goes to the part partOf[column/64].
func (m *Matrix) Pack(parts int, partOf []int32) []Packed {
	packed, entries := make([]Packed, parts), make([]int, parts)
	var scratch []uint32
	for row := range m.Rows {
		for _, column := range m.Row(row, &scratch) {
			entries[partOf[column/64]]++
		}
	}
	for part := range packed {
		packed[part].Targets = hugemem.Make[uint32](entries[part])[:0]
	}
	for row := range m.Rows {
		for _, column := range m.Row(row, &scratch) {
			packed[partOf[column/64]].add(uint32(row), column)
		}
	}
	for part := range packed {
		packed[part].Offsets = append(packed[part].Offsets, int64(entries[part]))
	}
	return packed
}

func (p *Packed) add(row, column uint32) {
	if n := len(p.Rows); n == 0 || p.Rows[n-1] != row {
		if n == 0 || p.Rows[n-1]/64 != row/64 {
			p.groups = append(p.groups, rowGroup{word: row / 64, first: uint32(n)})
		}
		p.groups[len(p.groups)-1].rows |= 1 << (row % 64)
		p.Rows, p.Offsets = append(p.Rows, row), append(p.Offsets, int64(len(p.Targets)))
	}
	p.Targets = append(p.Targets, column)
}

// Select appends the index in Rows of each row whose bit in the bitmap has the wanted value.
func (p *Packed) Select(indices []uint32, bitmap []uint64, wanted bool) []uint32 {
	flip := ^uint64(0)
	if wanted {
		flip = 0
	}
	for _, group := range p.groups {
		for rows := group.rows & (bitmap[group.word] ^ flip); rows != 0; rows &= rows - 1 {
			indices = append(indices, group.first+uint32(bits.OnesCount64(group.rows&(rows-1)&^rows)))
		}
	}
	return indices
}
