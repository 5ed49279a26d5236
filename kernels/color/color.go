// Package color colours the vertices of a distributed graph so that no edge joins two of one colour.
//
// It is the method of Jones and Plassmann, largest degree first. A vertex waits for its neighbours of higher priority,
// takes the lowest colour that they left, and pushes that to the others through a one-sided queue. No colour is ever
// taken back, and the result is that of a serial greedy colouring, whatever the ranks, the grid and the partition.
package color

import (
	"errors"
	"sort"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// Result is a colouring.
type Result struct {
	// Colors holds the colour, from 0, of each of this rank's vertices under [graph.Graph.Owners].
	Colors []int32
	// Count is the number of colours on all ranks.
	Count int64
	// Transport is the one that was used.
	Transport window.Transport
}

// notice tells the owner of a slot that a neighbour has taken a colour.
type notice struct{ slot, color uint32 }

// choice tells the other ranks of a grid column, which hold some of a vertex's edges, what colour it has taken.
type choice struct{ gridRow, slot, color uint32 }

// Run colours the graph, on one thread a rank and any grid. The direction of an edge does not matter. Collective.
func Run(g *graph.Graph, transport window.Transport) (*Result, error) {
	c, grid := g.Comm(), g.Grid()
	sides, waiting, err := prioritize(g, transport)
	if err != nil {
		return nil, err
	}
	notices, err := pgas.NewQueue[notice](c, transport)
	if err != nil {
		return nil, err
	}
	defer notices.Free()
	choices, err := pgas.NewQueue[choice](c, transport)
	if err != nil {
		return nil, err
	}
	defer choices.Free()

	l := newLedger(waiting)
	myRow, myColumn := grid.Position(c.Rank())
	tellNeighbors := func(s *side, row int, color uint32) {
		for _, column := range s.Neighbors(row, &s.scratch) {
			if !s.outranks(row, column) {
				continue
			}
			if gridColumn, slot := s.Columns.Halo.Locate(column); gridColumn == myColumn {
				l.hear(notice{slot, color})
			} else {
				notices.Push(grid.Rank(myRow, gridColumn), notice{slot, color})
			}
		}
	}
	result := &Result{make([]int32, g.Owners().Count(c.Rank())), min(g.Vertices(), 1), notices.Transport()}
	var heard []notice
	for busy := true; busy; busy = notices.Len()+choices.Len() > 0 {
		heard = notices.Pop(heard[:0])
		for _, n := range heard {
			l.hear(n)
		}
		for _, made := range choices.Pop(nil) {
			for _, s := range sides {
				if row, held := s.rowOf(made); held {
					tellNeighbors(s, row, made.color)
				}
			}
		}
		for slot, color := range l.colorReady {
			result.Colors[g.Locals()[slot]], result.Count = int32(color), max(result.Count, int64(color)+1)
			for _, s := range sides {
				tellNeighbors(s, int(slot), color)
			}
			for step := 1; step < grid.Rows; step++ {
				choices.Push(grid.Rank((myRow+step)%grid.Rows, myColumn), choice{uint32(myRow), slot, color})
			}
		}
		if err := errors.Join(notices.Sync(), choices.Sync()); err != nil {
			return nil, err
		}
	}
	result.Count, err = pgas.Reduce(c, mpi.Max, result.Count)
	return result, err
}

// rowOf finds the row of the vertex that has made a choice, if this rank holds any of its arcs.
func (s *side) rowOf(made choice) (row int, held bool) {
	start, end := s.Rows.Halo.Segment(int(made.gridRow))
	k, held := sort.Find(end-start, func(k int) int {
		_, slot := s.Rows.Halo.Locate(uint32(start + k))
		return int(made.slot) - int(slot)
	})
	return start + k, held
}
