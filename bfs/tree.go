package bfs

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// adoptBatch keeps claims in the first-level cache from one pass over them to the next.
const adoptBatch = 1024

// tree is the state of a search for this rank's own vertices. It has the last word on every claim.
type tree struct {
	graph          *graph.Graph
	parents        *parents
	visited        []uint64 // by slot; the padding of the last word is set
	frontier, next *pgas.Frontier
	stale          bool     // next still holds the level before the frontier
	fresh          []uint32 // adopted, and not yet added to next
	history        history
	offered        struct { // a batch of other ranks' claims
		arcs    [adoptBatch]probe.Arc
		parents [adoptBatch]int64
	}
}

func newTree(g *graph.Graph, threads *team.Team, deterministic bool) *tree {
	slots := len(g.Locals())
	return &tree{
		graph: g, parents: newParents(g, threads, deterministic), visited: hugemem.Make[uint64]((slots + 63) / 64),
		frontier: pgas.NewFrontier(slots), next: pgas.NewFrontier(slots), fresh: hugemem.Reserve[uint32](slots),
		history: newHistory(slots),
	}
}

// plant clears the tree, and makes the root its frontier.
func (t *tree) plant(root int64) {
	t.parents.reset()
	t.stale = true
	clear(t.visited)
	if used := len(t.graph.Locals()) % 64; used > 0 {
		t.visited[len(t.visited)-1] = ^uint64(0) << used
	}
	t.history.reset()
	if rank, local := t.graph.Owners().Locate(root); rank == t.graph.Comm().Rank() {
		if slot, ok := t.graph.Slot(local); ok {
			t.adopt(slot, root)
		} else {
			t.parents.give(uint32(local), root)
		}
	}
	t.advance()
}

// adopt gives a vertex its parent and its place in the next level, unless it has been visited.
// In a deterministic search, a vertex of the next level may still be offered a larger parent.
func (t *tree) adopt(slot uint32, parent int64) {
	if !has(t.visited, slot) {
		set(t.visited, slot)
		t.fresh = append(t.fresh, slot)
	} else if !t.parents.largest || !t.isNext(slot) {
		return
	}
	t.parents.give(t.parents.locals[slot], parent)
}

// adoptAll is adopt for the vertex in each slot arc.To and the parent vertices[arc.From]. It overwrites the arcs.
// Its loops are short and have no branch, so that their cache misses overlap.
func (t *tree) adoptAll(arcs []probe.Arc, vertices []int64) {
	if t.parents.largest {
		for _, arc := range arcs {
			t.adopt(arc.To, vertices[arc.From])
		}
		return
	}
	for batch := range slices.Chunk(arcs, adoptBatch) {
		batch = appendUnseen(batch[:0], batch, t.visited)
		t.parents.giveAll(batch, vertices)
		fresh := t.fresh
		for _, arc := range batch {
			fresh = append(fresh, arc.To)
		}
		t.fresh = fresh
	}
}

// visitAll puts the slots of some words of bitmap, from the word at, in the next level unless they are visited.
// Their parents have been given. The caller cleans next before, and recounts it after.
func (t *tree) visitAll(at int, words []uint64) {
	visited, next := t.visited[at:][:len(words)], t.next.Words()[at:][:len(words)]
	for i, word := range words {
		next[i] |= word &^ visited[i]
		visited[i] |= word
	}
}

// cleanNext clears next only when it must. A bottom-up step writes all of it, each word on the thread that has it in cache.
func (t *tree) cleanNext() *pgas.Frontier {
	if t.stale {
		t.next.Clear()
		t.stale = false
	}
	return t.next
}

func (t *tree) isNext(slot uint32) bool {
	t.addFresh()
	return t.next.Has(slot)
}

func (t *tree) addFresh() {
	t.cleanNext().Add(t.fresh...)
	t.fresh = t.fresh[:0]
}

// advance makes the next level the frontier.
func (t *tree) advance() {
	t.addFresh()
	t.frontier, t.next, t.stale = t.next, t.frontier, true
	t.history.record(t.frontier)
}

// depth is the level that is being found.
func (t *tree) depth() int { return len(t.history.ends) }

// finish gives the postponed parents, and takes the likely ones away from the vertices that were not reached.
func (t *tree) finish() {
	t.parents.settle()
	byPlace, locals := t.parents.byPlace, t.parents.locals
	for i, word := range t.visited {
		for word = ^word; word != 0; word &= word - 1 {
			byPlace[locals[64*i+bits.TrailingZeros64(word)]] = -1
		}
	}
}

// appendUnseen appends the arcs whose targets are not yet seen, and marks those.
func appendUnseen(found, arcs []probe.Arc, seen []uint64) []probe.Arc {
	n := len(found)
	found = slices.Grow(found, len(arcs))[:n+len(arcs)]
	for _, arc := range arcs {
		found[n] = arc
		n += int(^seen[arc.To/64] >> (arc.To % 64) & 1)
		set(seen, arc.To)
	}
	return found[:n]
}

func has(bitmap []uint64, i uint32) bool { return bitmap[i/64]>>(i%64)&1 != 0 }

func set(bitmap []uint64, i uint32) { bitmap[i/64] |= 1 << (i % 64) }
