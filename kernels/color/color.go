// Package color colours the vertices of a distributed graph so that no edge joins two of one colour.
//
// It is the method of Jones and Plassmann, largest degree first. A vertex waits for its neighbours of higher priority,
// takes the lowest colour that they left, and pushes that to the others through a one-sided queue. No colour is ever
// taken back, and the result is that of a serial greedy colouring, whatever the ranks and the partition.
package color

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/bits-and-blooms/bitset"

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

// notice tells the vertex in a slot that a neighbour has taken a colour.
type notice struct{ slot, color uint32 }

// side is the arcs of this rank's vertices in one direction.
type side struct {
	*graph.Block
	priorities []uint64 // by column
	scratch    []uint32
}

// outranks reports whether the vertex in one column is coloured before that in another.
func (s *side) outranks(a, b uint32) bool {
	return s.priorities[a] > s.priorities[b] || s.priorities[a] == s.priorities[b] && s.Columns.Vertices[a] < s.Columns.Vertices[b]
}

// ledger keeps what this rank's vertices have heard. One that waits for w neighbours needs no colour above w.
type ledger struct {
	waiting []uint32       // by slot: neighbours not yet heard from
	starts  []uint         // by slot: the first of its w+1 bits in taken
	taken   *bitset.BitSet // the colours that neighbours have
	ready   []uint32       // slots that wait for none and have no colour
}

func (l *ledger) hear(n notice) {
	if bit := l.starts[n.slot] + uint(n.color); bit < l.starts[n.slot+1] {
		l.taken.Set(bit)
	}
	if l.waiting[n.slot]--; l.waiting[n.slot] == 0 {
		l.ready = append(l.ready, n.slot)
	}
}

func (l *ledger) lowestFree(slot uint32) uint32 {
	free, _ := l.taken.NextClear(l.starts[slot])
	return uint32(free - l.starts[slot])
}

// Run colours the graph, on one thread a rank. The direction of an edge does not matter.
// The grid must have one row, so that each vertex's edges are at its owner. Collective.
func Run(g *graph.Graph, transport window.Transport) (*Result, error) {
	c := g.Comm()
	if g.Grid().Rows != 1 {
		return nil, fmt.Errorf("color: the graph must be on a grid of one row, not %v", g.Grid())
	}
	sides, err := prioritize(g, transport)
	if err != nil {
		return nil, err
	}
	queue, err := pgas.NewQueue[notice](c, transport)
	if err != nil {
		return nil, err
	}
	defer queue.Free()

	result := &Result{Colors: make([]int32, g.Owners().Count(c.Rank())), Transport: queue.Transport()}
	result.Count = min(g.Vertices(), 1)
	l := newLedger(len(g.Locals()), sides)
	var notices []notice
	for busy := true; busy; busy = queue.Len() > 0 {
		notices = queue.Pop(notices[:0])
		for _, n := range notices {
			l.hear(n)
		}
		for k := 0; k < len(l.ready); k++ {
			slot := l.ready[k]
			color := l.lowestFree(slot)
			result.Colors[g.Locals()[slot]], result.Count = int32(color), max(result.Count, int64(color)+1)
			for _, s := range sides {
				for _, column := range s.Neighbors(int(slot), &s.scratch) {
					if !s.outranks(slot, column) {
						continue
					}
					if rank, there := s.Columns.Halo.Locate(column); rank == c.Rank() {
						l.hear(notice{there, color})
					} else {
						queue.Push(rank, notice{there, color})
					}
				}
			}
		}
		l.ready = l.ready[:0]
		if err := queue.Sync(); err != nil {
			return nil, err
		}
	}
	result.Count, err = pgas.Reduce(c, mpi.Max, result.Count)
	return result, err
}

// prioritize ranks the vertices by degree. A hash breaks ties, so that chains of waiting vertices are short.
func prioritize(g *graph.Graph, transport window.Transport) ([]*side, error) {
	sides := []*side{{Block: g.Out()}}
	if g.Directed() {
		sides = append(sides, &side{Block: g.In()})
	}
	own := make([]uint64, len(g.Locals()))
	for slot := range own {
		high, low := bits.Mul64(uint64(g.Out().Rows.Vertices[slot])^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
		own[slot] = (high ^ low) * 0x9e3779b97f4a7c15 >> 33
		for _, s := range sides {
			own[slot] += uint64(len(s.Neighbors(slot, &s.scratch))) << 31
		}
	}
	for _, s := range sides {
		shared, err := pgas.NewHaloArray[uint64](s.Columns.Halo, transport)
		if err != nil {
			return nil, err
		}
		copy(shared.Local(), own)
		err = shared.Share()
		s.priorities = append(s.priorities, shared.Local()...)
		if err := errors.Join(err, shared.Free()); err != nil {
			return nil, err
		}
	}
	return sides, nil
}

func newLedger(slots int, sides []*side) *ledger {
	l := &ledger{waiting: make([]uint32, slots), starts: make([]uint, slots+1)}
	for slot := range uint32(slots) {
		for _, s := range sides {
			for _, column := range s.Neighbors(int(slot), &s.scratch) {
				if s.outranks(column, slot) {
					l.waiting[slot]++
				}
			}
		}
		if l.starts[slot+1] = l.starts[slot] + uint(l.waiting[slot]) + 1; l.waiting[slot] == 0 {
			l.ready = append(l.ready, slot)
		}
	}
	l.taken = bitset.New(l.starts[slots])
	return l
}
