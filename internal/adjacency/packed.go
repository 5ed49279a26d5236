package adjacency

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// heavyEntries is the mean number of entries from which a word of columns is heavy. With fewer, more entries are
// in the heavy band, but a search must follow more of those before it has seen all the band's columns.
const heavyEntries = 32

// Bands is the entries of a matrix in one range of columns: those in its heavy columns, and those in the others.
// In a skewed graph the heavy band has most entries and few columns, so a search soon has nothing left to find there.
type Bands [2]Packed

// Packed is the entries of a matrix in some columns. Only the rows that have such entries have a start,
// so the parts for all columns together take memory in proportion to the entries.
type Packed struct {
	// Rows[i] has the columns Targets[Offsets[i]:Offsets[i+1]].
	Rows    []uint32
	Offsets []int64
	Targets []uint32
	// Leads[i] says that no heavier band has entries of Rows[i].
	Leads []bool
	// Columns are those that occur in Targets.
	Columns Set

	rows Set
}

// Set is the words of a bitmap that are not zero.
type Set []setWord

type setWord struct {
	members       uint64
	index, before uint32 // before counts the members of the words before
}

// add takes members in rising order.
func (s *Set) add(member uint32, before int) {
	if n := len(*s); n == 0 || (*s)[n-1].index != member/64 {
		*s = append(*s, setWord{index: member / 64, before: uint32(before)})
	}
	(*s)[len(*s)-1].members |= 1 << (member % 64)
}

// Trim drops words from the front while all their members are in the bitmap. Nothing is left if it covers the set.
func (s Set) Trim(bitmap []uint64) Set {
	for len(s) > 0 && s[0].members&^bitmap[s[0].index] == 0 {
		s = s[1:]
	}
	return s
}

// Pack copies the matrix into parts. Each column goes to the part partOf[column/64].
func (m *Matrix) Pack(parts int, partOf []int32) []Bands {
	packed, bandOf, sizes := make([]Bands, parts), make([]*Packed, len(partOf)), map[*Packed]int{}
	entries, columns := m.countColumns()
	for word, part := range partOf {
		band := &packed[part][1]
		if entries[word] >= 64*heavyEntries {
			band = &packed[part][0]
		}
		if columns[word] != 0 {
			band.Columns = append(band.Columns, setWord{members: columns[word], index: uint32(word)})
		}
		bandOf[word] = band
		sizes[band] += entries[word]
	}
	for band, size := range sizes {
		band.Targets = hugemem.Make[uint32](size)[:0]
	}
	var scratch []uint32
	for row := range m.Rows {
		for _, column := range m.Row(row, &scratch) {
			bandOf[column/64].add(uint32(row), column)
		}
	}
	for band, size := range sizes {
		band.Offsets = append(band.Offsets, int64(size))
	}
	for part := range packed {
		heavy, light := &packed[part][0], &packed[part][1]
		heavy.Leads, light.Leads = absent(heavy.Rows, nil), absent(light.Rows, heavy.Rows)
	}
	return packed
}

// absent says which of the rows are not among the others. Both rise.
func absent(rows, others []uint32) []bool {
	missing := make([]bool, len(rows))
	for i, row := range rows {
		for len(others) > 0 && others[0] < row {
			others = others[1:]
		}
		missing[i] = len(others) == 0 || others[0] != row
	}
	return missing
}

// countColumns returns, for each word of columns, its entries and the columns that have any.
func (m *Matrix) countColumns() (entries []int, columns []uint64) {
	entries, columns = make([]int, m.Columns/64), make([]uint64, m.Columns/64)
	var scratch []uint32
	for row := range m.Rows {
		for _, column := range m.Row(row, &scratch) {
			entries[column/64]++
			columns[column/64] |= 1 << (column % 64)
		}
	}
	return entries, columns
}

func (p *Packed) add(row, column uint32) {
	if n := len(p.Rows); n == 0 || p.Rows[n-1] != row {
		p.rows.add(row, n)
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
	for _, word := range p.rows {
		for rows := word.members & (bitmap[word.index] ^ flip); rows != 0; rows &= rows - 1 {
			indices = append(indices, word.before+uint32(bits.OnesCount64(word.members&(rows-1)&^rows)))
		}
	}
	return indices
}
