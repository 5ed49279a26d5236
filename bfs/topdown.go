package bfs

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
)

const (
	// sweepWords is how much of a bitmap a thread takes at a time.
	sweepWords = 1024
	// thinAfter is the depth from which a search is taken to cross the graph in a thin front.
	thinAfter = 32
)

// topDown pushes along the arcs out of the frontier. Its block's rows are sources.
type topDown struct {
	*Searcher
	matrix           *adjacency.Matrix
	sources, targets *side
	// settled is how many of the first targets need no claim: this rank's own, unless atomics must decide on those too.
	settled uint32
	// thinRows is the most rows that are walked as a thin front. Only one step of a searcher may have any.
	thinRows int

	spans   []probe.Span
	batches []batch

	// The threads' methods, bound once so that a step allocates nothing.
	copySeen               func(thread int)
	siftBatches, visitSeen func(thread, lo, hi int)
}

func newTopDown(s *Searcher, block *graph.Block) (*topDown, error) {
	t := &topDown{Searcher: s, matrix: block.Storage()}
	t.bind()
	if !s.opts.atomic() || block.Columns.Halo.Comm().Size() == 1 {
		t.settled = uint32(block.Columns.Halo.Slots())
	}
	if t.settled > 0 && !s.opts.Deterministic && !t.matrix.Dense() {
		t.thinRows = t.fewArcs(block.Columns.Halo.Len()/64) / max(1, longestRow(t.matrix.Offsets))
	}
	t.spans = hugemem.Reserve[probe.Span](block.Rows.Halo.Len() / 16)
	s.workers[0].found = hugemem.Reserve[probe.Arc](block.Columns.Halo.Len() - int(t.settled) + 2*batchArcs)
	var err error
	if t.sources, err = s.sideFor(block.Rows, sharing); err != nil {
		return nil, err
	}
	t.targets, err = s.sideFor(block.Columns, claiming)
	return t, err
}

func (t *topDown) bind() {
	t.copySeen, t.siftBatches, t.visitSeen = t.copyOnThread, t.siftOnThread, t.visitOnThread
}

func (t *topDown) expand() error {
	frontier, err := t.sources.share(t.tree.frontier)
	if err != nil {
		return err
	}
	t.seeFrontier()
	return t.targets.claim(t.tree, t.sift(frontier.Members()), t.sources.Vertices)
}

// seeFrontier spares claims on this rank's part of the frontier. A small one saves fewer than it has members.
func (t *topDown) seeFrontier() {
	if !t.tree.frontier.Sparse() {
		t.tree.frontier.OrInto(t.targets.seen)
	}
}

// sift follows the arcs of some rows, and returns one to each target that has yet to be claimed.
func (t *topDown) sift(rows []uint32) []probe.Arc {
	first := &t.workers[0]
	first.found = first.found[:0]
	if t.opts.Deterministic {
		largestFirst(rows, t.sources.Vertices)
	}
	switch {
	case t.matrix.Dense():
		t.siftBits(first, rows)
	case t.tree.depth() > thinAfter && 0 < len(rows) && len(rows) <= t.thinRows:
		t.walk(first, rows)
	default:
		t.siftLists(first, rows)
	}
	return first.found
}

// fewArcs is the most that repay neither threads nor a sweep of a bitmap of that many words.
func (t *topDown) fewArcs(words int) int { return max(batchArcs, words*len(t.workers)) }

// walk is siftLists for a thin front. It adopts this rank's vertices at once, and postpones their parents.
func (t *topDown) walk(w *worker, rows []uint32) {
	walker := probe.Walker{
		Offsets: t.matrix.Offsets, Targets: t.matrix.Targets, Visited: t.tree.visited, Seen: t.targets.seen,
		Via: t.tree.parents.postpone(t.sources.Vertices),
	}
	var examined int64
	t.tree.fresh, w.found, examined = walker.Walk(t.tree.fresh, w.found, rows)
	w.examined += examined
}

// siftLists leaves what it finds with the first worker.
func (t *topDown) siftLists(first *worker, rows []uint32) {
	seen := t.targets.seen
	if len(rows) <= batchArcs {
		probe.Prefetch(t.matrix.Offsets, rows)
	}
	var arcs int
	t.spans, arcs = appendSpans(t.spans[:0], rows, t.matrix.Offsets)
	first.examined += int64(arcs)
	if arcs <= t.fewArcs(len(seen)) {
		first.found = probe.Sift(first.found, t.spans, arcs, t.matrix.Targets, seen)
		return
	}
	// Each thread sifts against a copy, which needs no atomics. Two may find one vertex, and either is right.
	first.seen, t.batches = seen, appendBatches(t.batches[:0], t.spans)
	t.team.Run(t.copySeen)
	grain := 1
	if t.opts.Deterministic && t.targets.claimer != nil { // a claim has room for one parent, so the order must hold
		grain = len(t.batches)
	}
	t.team.For(len(t.batches), grain, t.siftBatches)
	if t.settled > 0 {
		t.tree.cleanNext()
		t.team.Split(len(t.tree.visited), sweepWords, t.visitSeen)
		t.tree.next.Recount()
	}
	for i := range t.workers[1:] {
		first.found = appendUnseen(first.found, t.workers[1+i].found, seen)
	}
}

// copyOnThread brings a thread's bitmap up to date. The first thread's is the targets' own.
func (t *topDown) copyOnThread(thread int) {
	w, own := &t.workers[thread], len(t.tree.visited)
	if thread == 0 {
		copy(w.seen, t.tree.visited)
		return
	}
	w.seen, w.found = append(append(w.seen[:0], t.tree.visited...), t.targets.seen[own:]...), w.found[:0]
}

// visitOnThread puts in the next level what any thread has settled in some words.
func (t *topDown) visitOnThread(_, lo, hi int) {
	for i := range t.workers {
		t.tree.visitAll(lo, t.workers[i].seen[lo:hi])
	}
}

// siftOnThread gives parents to the vertices that this rank settles, and keeps the other arcs to be claimed.
func (t *topDown) siftOnThread(thread, lo, hi int) {
	w := &t.workers[thread]
	for _, batch := range t.batches[lo:hi] {
		w.sifted = probe.Sift(w.sifted[:0], batch.spans, batch.arcs, t.matrix.Targets, w.seen)
		probe.PrefetchFrom(t.sources.Vertices, w.sifted)
		own := w.sifted
		if t.targets.claimer != nil {
			own, w.found = probe.Split(t.settled, own, w.found)
		}
		t.tree.parents.giveAll(own, t.sources.Vertices)
		t.poll(thread)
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
