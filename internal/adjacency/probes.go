package adjacency

import (
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

// Probe is one column of each row, side by side, so that all rows can be tested without reading their lists.
type Probe struct {
	Rows    []uint64 // a bit for each row that has such a column
	Columns []uint32 // by row; 0 where it has none
}

// ChooseProbes fills Probes with the two heaviest columns of each row of a sparse matrix.
// A column that has an entry must weigh at least 1, as it does when the weights are degrees.
func (m *Matrix) ChooseProbes(weights []uint32, threads *team.Team) {
	for i := range m.Probes {
		m.Probes[i] = Probe{make([]uint64, m.Rows/64), hugemem.Make[uint32](m.Rows)}
	}
	m.LongRows = make([]uint64, m.Rows/64)
	longerThan := [...][]uint64{m.Probes[0].Rows, m.Probes[1].Rows, m.LongRows}
	threads.For(m.Rows, tidyGrain, func(_, lo, hi int) {
		for row := lo; row < hi; row++ {
			// A weight above the complement of its column, so that of equal weights the first wins.
			best, next := uint64(^uint32(0)), uint64(^uint32(0))
			for _, column := range m.List(row) {
				key := uint64(weights[column])<<32 | uint64(^column)
				best, next = max(best, key), max(next, min(best, key))
			}
			m.Probes[0].Columns[row], m.Probes[1].Columns[row] = ^uint32(best), ^uint32(next)
			for _, rows := range longerThan[:min(m.Degree(row), len(longerThan))] {
				rows[row/64] |= 1 << (row % 64)
			}
		}
	})
}
