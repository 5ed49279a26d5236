package bfs

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/probe"
)

const (
	// spanArcs is the length into which a heavy vertex's row is cut, so that threads can share it.
	spanArcs = 1 << 12
	// batchArcs is the work between two chances to poll.
	// A level of one batch does not repay starting threads and merging what they find.
	batchArcs = 1 << 15
)

// topDown pushes along the arcs out of the frontier. Its block's rows are sources.
type topDown struct {
	*Searcher
	matrix           *adjacency.Matrix
	sources, targets *side

	spans     []probe.Span
	cuts      []int // thread i has spans[cuts[i]:cuts[i+1]]
	siftShare func(thread int)
}

func newTopDown(s *Searcher, block *graph.Block) (*topDown, error) {
	t := &topDown{Searcher: s, matrix: block.Storage()}
	t.siftShare = t.siftOnThread
	var err error
	if t.sources, err = s.sideFor(block.Rows, sharing); err != nil {
		return nil, err
	}
	t.targets, err = s.sideFor(block.Columns, claiming)
	return t, err
}

func (t *topDown) expand() error {
	frontier, err := t.sources.share(t.tree.frontier)
	if err != nil {
		return err
	}
	if t.sources.mirror != nil {
		frontier.OrInto(t.sources.seen)
	}
	t.seeFrontier()
	return t.push(frontier.Members())
}

// seeFrontier spares claims on this rank's part of the frontier. A small one saves fewer than it has members.
func (t *topDown) seeFrontier() {
	if !t.tree.frontier.Sparse() {
		t.tree.frontier.OrInto(t.targets.seen)
	}
}

// push claims what the arcs of some rows lead to. Collective.
func (t *topDown) push(rows []uint32) error {
	first := &t.workers[0]
	if t.opts.Deterministic { // the first arc to reach a vertex wins
		vertices := t.sources.Vertices
		slices.SortFunc(rows, func(u, v uint32) int { return cmp.Compare(vertices[v], vertices[u]) })
	}
	first.found = first.found[:0]
	if t.matrix.Dense() {
		t.siftBits(first, rows)
	} else {
		t.siftLists(rows)
	}
	return t.targets.claim(t.tree, first.found, t.sources.Vertices)
}

// siftLists leaves with the first worker an arc to each target of the rows that had not been seen.
func (t *topDown) siftLists(rows []uint32) {
	first, seen := &t.workers[0], t.targets.seen
	var arcs int
	probe.Prefetch(t.matrix.Offsets, rows)
	probe.Prefetch(t.sources.Vertices, rows)
	t.spans, arcs = appendSpans(t.spans[:0], rows, t.matrix.Offsets)
	if arcs <= batchArcs {
		first.found = probe.Sift(first.found, t.spans, arcs, t.matrix.Targets, seen)
		first.examined += int64(arcs)
		return
	}
	if len(t.workers) == 1 || arcs < len(seen)*len(t.workers) {
		t.sift(0, t.spans, seen)
		return
	}
	// The other threads sift against copies, which needs no atomics. Merging them in order keeps the first arc the winner.
	t.cutSpans(arcs)
	for i := range t.workers[1:] {
		w := &t.workers[1+i]
		w.seen, w.found = append(w.seen[:0], seen...), w.found[:0]
	}
	t.team.Run(t.siftShare)
	for i := range t.workers[1:] {
		first.found = appendUnseen(first.found, t.workers[1+i].found, seen)
	}
}

func (t *topDown) siftOnThread(thread int) {
	seen := t.workers[thread].seen
	if thread == 0 {
		seen = t.targets.seen
	}
	t.sift(thread, t.spans[t.cuts[thread]:t.cuts[thread+1]], seen)
}

func (t *topDown) sift(thread int, spans []probe.Span, seen []uint64) {
	w := &t.workers[thread]
	for len(spans) > 0 {
		n, arcs := takeBatch(spans)
		w.found = probe.Sift(w.found, spans[:n], arcs, t.matrix.Targets, seen)
		w.examined += int64(arcs)
		spans = spans[n:]
		t.poll(thread)
	}
}

// cutSpans gives each thread a run of the spans with an equal share of their arcs.
func (t *topDown) cutSpans(arcs int) {
	threads, before := len(t.workers), 0
	t.cuts = append(t.cuts[:0], 0)
	for i, span := range t.spans {
		if before*threads >= arcs*len(t.cuts) {
			t.cuts = append(t.cuts, i)
		}
		before += int(span.Len)
	}
	for len(t.cuts) <= threads {
		t.cuts = append(t.cuts, len(t.spans))
	}
}

// siftBits is siftLists for a bit matrix.
func (t *topDown) siftBits(w *worker, rows []uint32) {
	seen := t.targets.seen
	for k, row := range rows {
		for i, word := range t.matrix.Words(int(row)) {
			w.examined += int64(bits.OnesCount64(word))
			for unseen := word &^ seen[i]; unseen != 0; unseen &= unseen - 1 {
				w.found = append(w.found, probe.Arc{To: uint32(64*i + bits.TrailingZeros64(unseen)), From: row})
			}
			seen[i] |= word
		}
		if k%64 == 0 {
			t.poll(0)
		}
	}
}

// appendSpans also returns the number of arcs in the rows. Doing this apart lets the cache misses overlap.
func appendSpans(spans []probe.Span, rows []uint32, offsets []int64) ([]probe.Span, int) {
	arcs := int64(0)
	for _, row := range rows {
		start, end := offsets[row], offsets[row+1]
		arcs += end - start
		for ; end-start > spanArcs; start += spanArcs {
			spans = append(spans, probe.Span{Start: start, Len: spanArcs, Row: row})
		}
		spans = append(spans, probe.Span{Start: start, Len: uint32(end - start), Row: row})
	}
	return spans, int(arcs)
}

// takeBatch returns how many of the first spans make a batch, and their arcs.
func takeBatch(spans []probe.Span) (n, arcs int) {
	for ; n < len(spans) && arcs < batchArcs; n++ {
		arcs += int(spans[n].Len)
	}
	return n, arcs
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
