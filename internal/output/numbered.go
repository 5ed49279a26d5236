package output

import (
	"fmt"
	"strconv"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// noticeNumbering tells if the ids are lost in a format that numbers its vertices from 1.
func (v *conversion) noticeNumbering(format string) {
	switch first, consecutive := v.in.FirstID(); {
	case !consecutive:
		v.noticef("%s has no place for ids: the vertices are numbered from 1 in order of id, as in a result file; .bfs keeps the ids", format)
	case first != 1:
		v.noticef("%s numbers the vertices from 1, so the id %d is now 1, and so on; .bfs keeps the ids", format, first)
	}
}

// writeMatrixMarket writes each distinct edge once: row by row, or the lower triangle column by column.
func (v *conversion) writeMatrixMarket() error {
	v.noticeNumbering("Matrix Market")
	directed, symmetry := v.in.Directed, "symmetric"
	if directed {
		symmetry = "general"
	}
	r, err := v.sortRows(func(arcs []edgelist.Edge, e edgelist.Edge) []edgelist.Edge {
		if !directed && e.From > e.To {
			e.From, e.To = e.To, e.From
		}
		return append(arcs, e)
	})
	if err != nil {
		return err
	}
	header := func(arcs int64) string {
		return fmt.Sprintf("%%%%MatrixMarket matrix coordinate pattern %s\n%d %[2]d %d\n", symmetry, v.in.Vertices, arcs)
	}
	return v.writeRows(r, header, func(text []byte, vertex int64, row []int64) []byte {
		for _, neighbour := range row {
			i, j := neighbour+1, vertex+1
			if directed {
				i, j = j, i
			}
			text = append(strconv.AppendInt(append(strconv.AppendInt(text, i, 10), ' '), j, 10), '\n')
		}
		return text
	})
}

func (v *conversion) writeMETIS() error {
	if v.in.Directed {
		return fault.Inputf("METIS holds only undirected graphs, and this one is directed: add --undirected, or write .mtx or .bfs")
	}
	v.noticeNumbering("METIS")
	var loops int64
	r, err := v.sortRows(func(arcs []edgelist.Edge, e edgelist.Edge) []edgelist.Edge {
		if e.From == e.To {
			loops = 1
			return arcs
		}
		return append(arcs, e, edgelist.Edge{From: e.To, To: e.From})
	})
	if err != nil {
		return err
	}
	if loops, err = reduce(v.comm, mpi.Max, loops); err != nil {
		return err
	} else if loops > 0 {
		v.noticef("METIS does not allow self-loops, so they were left out")
	}
	header := func(arcs int64) string { return fmt.Sprintf("%d %d\n", v.in.Vertices, arcs/2) }
	return v.writeRows(r, header, func(text []byte, _ int64, row []int64) []byte {
		for k, neighbour := range row {
			if k > 0 {
				text = append(text, ' ')
			}
			text = strconv.AppendInt(text, neighbour+1, 10)
		}
		return append(text, '\n')
	})
}
