package bfs

import (
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

const (
	// pageBits makes a page of parents fit the second-level cache, and leaves a note 48 bits for the parent.
	pageBits  = 16
	pageLen   = 1 << pageBits
	maxParent = 1<<(64-pageBits) - 1
)

// parents turns what a search finds, in slots and in any order, into an array in the input's order.
//
// One thread writes each parent at once. Several would fight over the cache lines, so each only notes the parent under
// its page of the array, and when the search ends each page is written by one of them.
type parents struct {
	byPlace []int64 // by place under the graph's owners
	likely  []int64 // likewise: the parent of a vertex that is given none
	locals  []uint32
	notes   [][][]uint64 // by thread and page: a parent above a place in the page; nil for one thread
	largest bool         // of several parents for one vertex the largest wins; otherwise any

	team       *team.Team
	writePages func(thread, lo, hi int)
}

func newParents(g *graph.Graph, threads *team.Team, largest bool) *parents {
	owned := g.Owners().Count(g.Comm().Rank())
	p := &parents{
		byPlace: hugemem.Make[int64](owned), likely: hugemem.Make[int64](owned), locals: g.Locals(),
		largest: largest, team: threads,
	}
	p.writePages = p.writePage
	for threads.Size() > 1 && len(p.notes) < threads.Size() {
		const padding = 8 // keeps the threads off each other's cache lines
		pages := make([][]uint64, owned/pageLen+padding)
		for page := range owned / pageLen {
			pages[page] = hugemem.Reserve[uint64](pageLen / 2 / threads.Size())
		}
		p.notes = append(p.notes, pages)
	}
	for local := range p.likely {
		p.likely[local], p.byPlace[local] = -1, -1
	}
	if matrix := g.In().Storage(); !matrix.Dense() && !largest {
		for slot, column := range matrix.Probes[0].Columns[:len(p.locals)] {
			if has(matrix.Probes[0].Rows, uint32(slot)) {
				p.likely[p.locals[slot]] = g.In().Columns.Vertices[column]
			}
		}
	}
	return p
}

func (p *parents) reset() {
	if p.notes == nil {
		copy(p.byPlace, p.likely)
	}
	for _, pages := range p.notes {
		for page := range pages {
			pages[page] = pages[page][:0]
		}
	}
}

// give gives a parent to the vertex at a place.
func (p *parents) give(thread int, place uint32, parent int64) {
	switch {
	case p.notes != nil:
		note(p.notes[thread], place, parent)
	case !p.largest || parent > p.byPlace[place]:
		p.byPlace[place] = parent
	}
}

// giveAll gives the vertex in each slot arc.To the parent vertices[arc.From].
func (p *parents) giveAll(thread int, arcs []probe.Arc, vertices []int64) {
	byPlace, locals := p.byPlace, p.locals
	switch {
	case p.notes != nil:
		pages := p.notes[thread]
		for _, arc := range arcs {
			note(pages, locals[arc.To], vertices[arc.From])
		}
	case p.largest:
		for _, arc := range arcs {
			p.give(thread, locals[arc.To], vertices[arc.From])
		}
	default:
		for _, arc := range arcs {
			byPlace[locals[arc.To]] = vertices[arc.From]
		}
	}
}

func note(pages [][]uint64, place uint32, parent int64) {
	page := &pages[place/pageLen]
	*page = append(*page, uint64(parent)<<pageBits|uint64(place%pageLen))
}

// write completes byPlace.
func (p *parents) write() {
	if p.notes != nil {
		p.team.Deal(len(p.byPlace), pageLen, p.writePages)
	}
}

func (p *parents) writePage(_, lo, hi int) {
	page := p.byPlace[lo:hi]
	copy(page, p.likely[lo:])
	for _, pages := range p.notes {
		if p.largest {
			for _, note := range pages[lo/pageLen] {
				page[note%pageLen] = max(page[note%pageLen], int64(note>>pageBits))
			}
			continue
		}
		for _, note := range pages[lo/pageLen] {
			page[note%pageLen] = int64(note >> pageBits)
		}
	}
}
