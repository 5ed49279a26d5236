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

const (
	// resetGrain trades the cost of handing out parents to reset against the balance of the threads.
	resetGrain = 1 << 16
	// adoptBatch keeps claims in the first-level cache from one pass over them to the next.
	adoptBatch = 1024
)

// tree is the state of a search for this rank's own vertices. It has the last word on every claim.
type tree struct {
	graph   *graph.Graph
	team    *team.Team
	locals  []uint32
	largest bool // of several parents the largest wins, not the first

	parents, likely []int64  // by place under the graph's owners
	visited         []uint64 // by slot; the padding of the last word is set
	frontier, next  *pgas.Frontier
	fresh           []uint32 // adopted, and not yet added to next
	offered         struct { // a batch of other ranks' claims
		arcs    [adoptBatch]probe.Arc
		parents [adoptBatch]int64
	}
	history      history
	resetParents func(thread, lo, hi int)
}

func newTree(g *graph.Graph, threads *team.Team, largest bool) *tree {
	owned, slots := g.Owners().Count(g.Comm().Rank()), len(g.Locals())
	t := &tree{
		graph: g, team: threads, locals: g.Locals(), largest: largest,
		parents: hugemem.Make[int64](owned), likely: hugemem.Make[int64](owned),
		frontier: pgas.NewFrontier(slots), next: pgas.NewFrontier(slots),
	}
	t.visited = hugemem.Make[uint64](len(t.next.Words()))
	t.resetParents = func(_, lo, hi int) { copy(t.parents[lo:hi], t.likely[lo:hi]) }
	for local := range t.likely {
		t.likely[local] = -1
	}
	if matrix := g.In().Storage(); !matrix.Dense() {
		for slot, column := range matrix.Probes[0].Columns[:slots] {
			if has(matrix.Probes[0].Rows, uint32(slot)) {
				t.likely[t.locals[slot]] = g.In().Columns.Vertices[column]
			}
		}
	}
	return t
}

// plant clears the tree, and makes the root its frontier.
func (t *tree) plant(root int64) {
	t.team.For(len(t.parents), resetGrain, t.resetParents)
	clear(t.visited)
	if used := len(t.locals) % 64; used > 0 {
		t.visited[len(t.visited)-1] = ^uint64(0) << used
	}
	t.next.Clear()
	t.history.reset()
	if rank, local := t.graph.Owners().Locate(root); rank == t.graph.Comm().Rank() {
		t.parents[local] = root
		if slot, ok := t.graph.Slot(local); ok {
			t.adopt(slot, root)
		}
	}
	t.advance()
}

// adopt gives a vertex its parent and its place in the next level, unless it has been visited.
func (t *tree) adopt(slot uint32, parent int64) {
	if word, bit := &t.visited[slot/64], uint64(1)<<(slot%64); *word&bit == 0 {
		*word |= bit
		t.parents[t.locals[slot]] = parent
		t.fresh = append(t.fresh, slot)
	} else if t.largest {
		t.keepLarger(slot, parent)
	}
}

// adoptAll is adopt for the vertex in each slot arc.To and the parent parents[arc.From]. It overwrites the arcs.
// Its loops are short and have no branch, so that their cache misses overlap.
func (t *tree) adoptAll(arcs []probe.Arc, parents []int64) {
	if t.largest {
		for _, arc := range arcs {
			t.adopt(arc.To, parents[arc.From])
		}
		return
	}
	for batch := range slices.Chunk(arcs, adoptBatch) {
		batch = appendUnseen(batch[:0], batch, t.visited)
		t.setParents(batch, parents)
		fresh := t.fresh
		for _, arc := range batch {
			fresh = append(fresh, arc.To)
		}
		t.fresh = fresh
	}
}

// setParents translates slots and positions back to the input's numbering.
func (t *tree) setParents(arcs []probe.Arc, parents []int64) {
	byPlace, locals := t.parents, t.locals
	for _, arc := range arcs {
		byPlace[locals[arc.To]] = parents[arc.From]
	}
}

func (t *tree) keepLarger(slot uint32, parent int64) {
	if t.addFresh(); t.next.Has(slot) {
		t.parents[t.locals[slot]] = max(t.parents[t.locals[slot]], parent)
	}
}

func (t *tree) addFresh() {
	t.next.Add(t.fresh...)
	t.fresh = t.fresh[:0]
}

// advance makes the next level the frontier.
func (t *tree) advance() {
	t.addFresh()
	t.frontier, t.next = t.next, t.frontier
	t.next.Clear()
	t.history.record(t.frontier)
}

// depth is the level that is being found.
func (t *tree) depth() int { return len(t.history.ends) }

// finish takes the likely parents away from the vertices that were not reached.
func (t *tree) finish() {
	for i, word := range t.visited {
		for word = ^word; word != 0; word &= word - 1 {
			t.parents[t.locals[64*i+bits.TrailingZeros64(word)]] = -1
		}
	}
}

func has(bitmap []uint64, i uint32) bool { return bitmap[i/64]>>(i%64)&1 != 0 }

func set(bitmap []uint64, i uint32) { bitmap[i/64] |= 1 << (i % 64) }
