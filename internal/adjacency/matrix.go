// Package adjacency stores one rank's block of an adjacency matrix, in the numbering of that rank alone.
package adjacency

import (
	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// Matrix is a block of Rows × Columns bits, both multiples of 64, as sorted lists or as a bit matrix.
type Matrix struct {
	Rows, Columns int

	// Row r has the columns Targets[Offsets[r]:Offsets[r+1]], in rising order. Both are nil if the matrix is dense.
	Offsets []int64
	Targets []uint32
	// Probes, if chosen, are each row's two columns that a search is likeliest to reach first.
	// LongRows then has a bit for each row with more than those.
	Probes   [2]Probe
	LongRows []uint64

	// Bits is the dense form: the rows one after another, Columns/64 words each.
	Bits []uint64
}

// SmallerDense reports whether a block with that many arcs takes less memory as bits than as lists.
func SmallerDense(rows, columns int, arcs int64) bool {
	return float64(rows)*float64(columns)/8 < 4*float64(arcs)
}

// NewDense returns an empty bit matrix.
func NewDense(rows, columns int) *Matrix {
	return &Matrix{Rows: rows, Columns: columns, Bits: hugemem.Make[uint64](rows * (columns / 64))}
}

// Dense reports whether the matrix is kept as bits.
func (m *Matrix) Dense() bool { return m.Offsets == nil }

// List is a row of a sparse matrix.
func (m *Matrix) List(row int) []uint32 { return m.Targets[m.Offsets[row]:m.Offsets[row+1]] }

// Words is a row of a dense matrix.
func (m *Matrix) Words(row int) []uint64 { return m.Bits[row*(m.Columns/64):][:m.Columns/64] }

// Row lists the columns of a row in either form. A dense row is written into *scratch.
func (m *Matrix) Row(row int, scratch *[]uint32) []uint32 {
	if m.Dense() {
		*scratch = bitops.AppendOnes((*scratch)[:0], m.Words(row), 0)
		return *scratch
	}
	return m.List(row)
}

// Degree is the number of columns in a row.
func (m *Matrix) Degree(row int) int {
	if m.Dense() {
		return bitops.Count(m.Words(row))
	}
	return int(m.Offsets[row+1] - m.Offsets[row])
}

// Bytes is the memory that the matrix takes.
func (m *Matrix) Bytes() int64 {
	return int64(8*len(m.Offsets) + 4*len(m.Targets) + 8*len(m.Probes[0].Columns) + 24*len(m.LongRows) + 8*len(m.Bits))
}

// Arcs is the number of entries.
func (m *Matrix) Arcs() int64 { return int64(len(m.Targets) + bitops.Count(m.Bits)) }

// Transposed returns a copy in which rows and columns have changed places.
func (m *Matrix) Transposed() *Matrix {
	if m.Dense() {
		return m.transposedBits()
	}
	t := &Matrix{Rows: m.Columns, Columns: m.Rows, Targets: hugemem.Make[uint32](len(m.Targets))}
	// Each offset is first the start of the row before its own, and filling that row moves it into place.
	offsets := hugemem.Make[int64](t.Rows + 2)
	for _, column := range m.Targets {
		offsets[int(column)+2]++
	}
	for i := 2; i < len(offsets); i++ {
		offsets[i] += offsets[i-1]
	}
	for row := range m.Rows {
		for _, column := range m.List(row) {
			t.Targets[offsets[int(column)+1]] = uint32(row)
			offsets[int(column)+1]++
		}
	}
	t.Offsets = offsets[:t.Rows+1]
	return t
}

func (m *Matrix) transposedBits() *Matrix {
	t := NewDense(m.Columns, m.Rows)
	var tile [64]uint64
	for down := range m.Rows / 64 {
		for across := range m.Columns / 64 {
			for i := range tile {
				tile[i] = m.Words(64*down + i)[across]
			}
			bitops.Transpose(&tile)
			for i, word := range tile {
				t.Words(64*across + i)[down] = word
			}
		}
	}
	return t
}
