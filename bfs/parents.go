package bfs

import (
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

// resetGrain is how many parents a thread resets at a time.
const resetGrain = 1 << 16

// parents turns what a search finds, in slots and in any order, into an array in the input's order.
// Threads may give parents at the same time, to one vertex too.
type parents struct {
	byPlace []int64 // by place under the graph's owners
	likely  guesses // likewise: the parent of a vertex that is given none
	locals  []uint32
	largest bool // of several parents for one vertex the largest wins; otherwise any

	// A postponed parent is sources[via[slot]-1]. sources is nil until a search postpones one.
	via     []uint32
	sources []int64

	team                  *team.Team
	resetSome, settleSome func(thread, lo, hi int)
}

func newParents(g *graph.Graph, threads *team.Team, largest bool) *parents {
	owned := g.Owners().Count(g.Comm().Rank())
	p := &parents{
		byPlace: hugemem.Make[int64](owned), likely: newGuesses(owned, g.Vertices()), locals: g.Locals(),
		largest: largest, team: threads,
	}
	p.settleSome = p.settleOnThread
	p.resetSome = func(_, lo, hi int) { p.likely.copyTo(p.byPlace, lo, hi) }
	p.reset() // so that no search pays for the first touch
	if matrix := g.In().Storage(); !matrix.Dense() && !largest {
		for slot, column := range matrix.Probes[0].Columns[:len(p.locals)] {
			if has(matrix.Probes[0].Rows, uint32(slot)) {
				p.likely.set(int(p.locals[slot]), g.In().Columns.Vertices[column])
			}
		}
	}
	return p
}

func (p *parents) reset() {
	p.team.Split(len(p.byPlace), resetGrain, p.resetSome)
	if p.sources != nil {
		clear(p.via)
		p.sources = nil
	}
}

// postpone returns the array in which to note, by slot, a parent's index in sources plus one. A thin front meets a new
// page of byPlace at each vertex, while slots keep neighbours together.
func (p *parents) postpone(sources []int64) (via []uint32) {
	if p.via == nil {
		p.via = hugemem.Make[uint32](len(p.locals))
	}
	p.sources = sources
	return p.via
}

// settle gives the postponed parents.
func (p *parents) settle() {
	if p.sources != nil {
		p.team.Split(len(p.via), resetGrain, p.settleSome)
	}
}

func (p *parents) settleOnThread(_, lo, hi int) {
	byPlace, locals, sources := p.byPlace, p.locals[lo:hi], p.sources
	for i, from := range p.via[lo:hi] {
		if from > 0 {
			byPlace[locals[i]] = sources[from-1]
		}
	}
}

// give gives a parent to the vertex at a place. Only one thread may be at work.
func (p *parents) give(place uint32, parent int64) {
	if !p.largest || parent > p.byPlace[place] {
		p.byPlace[place] = parent
	}
}

// giveAll gives the vertex in each slot arc.To the parent vertices[arc.From].
func (p *parents) giveAll(arcs []probe.Arc, vertices []int64) {
	if !p.largest {
		probe.Scatter(p.byPlace, p.locals, arcs, vertices)
		return
	}
	for _, arc := range arcs {
		held, parent := &p.byPlace[p.locals[arc.To]], vertices[arc.From]
		for old := atomic.LoadInt64(held); parent > old && !atomic.CompareAndSwapInt64(held, old, parent); {
			old = atomic.LoadInt64(held)
		}
	}
}
