package adjacency

import (
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

// Renumber gives row and column olds[i] of a sparse matrix the number i. The later rows and columns keep theirs.
// It leaves the rows unsorted.
func (m *Matrix) Renumber(olds []uint32, threads *team.Team) {
	news := hugemem.Make[uint32](len(olds))
	for i, old := range olds {
		news[old] = uint32(i)
	}
	oldRow := func(row int) int {
		if row < len(olds) {
			return int(olds[row])
		}
		return row
	}
	offsets, targets := hugemem.Make[int64](len(m.Offsets)), hugemem.Make[uint32](len(m.Targets))
	for row := range m.Rows {
		offsets[row+1] = offsets[row] + int64(m.Degree(oldRow(row)))
	}
	threads.For(m.Rows, tidyGrain, func(_, lo, hi int) {
		for row := lo; row < hi; row++ {
			list := targets[offsets[row]:]
			for i, column := range m.List(oldRow(row)) {
				if int(column) < len(news) {
					column = news[column]
				}
				list[i] = column
			}
		}
	})
	hugemem.Release(news)
	hugemem.Release(m.Offsets)
	hugemem.Release(m.Targets)
	m.Offsets, m.Targets = offsets, targets
}
