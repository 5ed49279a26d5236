package bfs

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/probe"
)

// pullWords is how many words of rows go through the passes of a bottom-up step together.
// It trades the cost of starting each pass against the balance of the threads.
const pullWords = 128

// bottomUp lets each unvisited vertex look for a parent. Its block's rows are targets.
type bottomUp struct {
	*Searcher
	matrix           *adjacency.Matrix
	sources, targets *side
	starts           []int    // of the groups of own words, in the order of their work
	frontier         []uint64 // by position among the sources

	pullOwn, pullMirrored func(thread, lo, hi int)
}

func newBottomUp(s *Searcher, block *graph.Block) (step, error) {
	b := &bottomUp{Searcher: s, matrix: block.Storage(), starts: startsByPlace(s.graph.Locals())}
	b.pullOwn, b.pullMirrored = b.settleOwn, b.findMirrored
	var err error
	if b.sources, err = s.sideFor(block.Columns, sharing); err != nil {
		return nil, err
	}
	b.targets, err = s.sideFor(block.Rows, sharing|claiming)
	return b, err
}

// startsByPlace orders groups of slots by where their parents lie. Slots of one degree are in the order of their places,
// so most groups write to a narrow stretch of the parents, and each thread mostly to the stretch that it has reset.
func startsByPlace(locals []uint32) (starts []int) {
	var sums []int
	for group := range slices.Chunk(locals, 64*pullWords) {
		sum := 0
		for _, place := range group {
			sum += int(place)
		}
		starts, sums = append(starts, len(starts)*pullWords), append(sums, sum/len(group))
	}
	slices.SortFunc(starts, func(a, b int) int { return sums[a/pullWords] - sums[b/pullWords] })
	return starts
}

func (b *bottomUp) expand() error {
	frontier, err := b.sources.share(b.tree.frontier)
	if err != nil {
		return err
	}
	if _, err := b.targets.share(b.tree.frontier); err != nil {
		return err
	}
	b.frontier, b.tree.stale = frontier.Words(), false
	for i := range b.workers {
		b.workers[i].found = b.workers[i].found[:0]
	}
	own := len(b.tree.visited)
	b.team.Split(len(b.starts), 1, b.pullOwn)
	b.tree.next.Recount()
	b.team.For(len(b.targets.seen)-own, pullWords, b.pullMirrored)
	first := &b.workers[0]
	for i := range b.workers[1:] {
		first.found = append(first.found, b.workers[1+i].found...)
	}
	return b.targets.claim(b.tree, first.found, b.sources.Vertices)
}

// settleOwn finds parents for some words of this rank's own rows. No other thread touches those, so none is claimed.
func (b *bottomUp) settleOwn(thread, turn, _ int) {
	w, t := &b.workers[thread], b.tree
	lo, hi := b.starts[turn], min(b.starts[turn]+pullWords, len(t.visited))
	if thread > 0 && turn == len(b.starts)*thread/len(b.workers) {
		warm(b.frontier)
	}
	visited, next := t.visited[lo:hi], t.next.Words()[lo:hi]
	clear(next)
	b.pull(w, lo, visited, next)
	t.parents.giveAll(w.found, b.sources.Vertices)
	for _, arc := range w.found {
		set(next, arc.To-uint32(64*lo))
	}
	for i, word := range next {
		visited[i] |= word
	}
	w.found = w.found[:0]
	b.poll(thread)
}

// warm reads a bitmap that another thread has just written. It crosses between caches far faster in order than at random.
func warm(bitmap []uint64) { bitops.Count(bitmap) }

// findMirrored finds parents to offer for some words of the other ranks' rows.
func (b *bottomUp) findMirrored(thread, lo, hi int) {
	w, own := &b.workers[thread], len(b.tree.visited)
	var likely [pullWords]uint64
	b.pull(w, own+lo, b.targets.seen[own+lo:own+hi], likely[:hi-lo])
	if !b.matrix.Dense() {
		w.listHits(own+lo, likely[:hi-lo], b.matrix.Probes[0].Columns)
	}
	b.poll(thread)
}

// pull looks for a parent for each row that is not visited, in the words from at. If that is the row's first probe
// it sets the row in likely, and otherwise it appends an arc to w.found.
func (b *bottomUp) pull(w *worker, at int, visited, likely []uint64) {
	var buffers [2][pullWords]uint64
	pending, hits, seen := buffers[0][:len(visited)], buffers[1][:len(visited)], b.frontier
	for i, word := range visited {
		pending[i] = ^word
	}
	if b.matrix.Dense() || b.opts.Deterministic {
		b.pullRowByRow(w, at, pending)
		return
	}
	first, second := &b.matrix.Probes[0], &b.matrix.Probes[1]
	w.examined += narrow(pending, first.Rows[at:], hits)
	probe.Hits(likely, pending, first.Columns[64*at:], seen)
	w.examined += narrow(pending, second.Rows[at:], likely)
	probe.Hits(hits, pending, second.Columns[64*at:], seen)
	w.listHits(at, hits, second.Columns)
	narrow(pending, b.matrix.LongRows[at:], hits)

	var examined int64
	w.rows = bitops.AppendOnes(w.rows[:0], pending, uint32(64*at))
	w.found, examined = probe.FirstHits(w.found, w.rows, b.matrix.Offsets, b.matrix.Targets, seen)
	w.examined += examined
}

// narrow keeps the pending rows that have more to probe and were not hit, and counts them.
func narrow(pending, longer, hits []uint64) int64 {
	for i := range pending {
		pending[i] &= longer[i] &^ hits[i]
	}
	return int64(bitops.Count(pending))
}

// listHits appends an arc for each row in the words from at whose probe hit.
func (w *worker) listHits(at int, hits []uint64, columns []uint32) {
	w.rows = bitops.AppendOnes(w.rows[:0], hits, uint32(64*at))
	found := w.found
	for _, row := range w.rows {
		found = append(found, probe.Arc{To: row, From: columns[row]})
	}
	w.found = found
}

// pullRowByRow serves bit matrices, and searches that must see every candidate.
func (b *bottomUp) pullRowByRow(w *worker, at int, pending []uint64) {
	w.rows = bitops.AppendOnes(w.rows[:0], pending, uint32(64*at))
	for _, row := range w.rows {
		best := candidate{vertex: -1}
		if b.matrix.Dense() {
			w.examined += b.bestOfBits(&best, b.matrix.Words(int(row)))
		} else {
			w.examined += b.bestOfList(&best, b.matrix.List(int(row)))
		}
		if best.vertex >= 0 {
			w.found = append(w.found, probe.Arc{To: row, From: best.column})
		}
	}
}

type candidate struct {
	vertex int64
	column uint32
}

func (c *candidate) consider(column uint32, vertices []int64) {
	if vertices[column] > c.vertex {
		*c = candidate{vertices[column], column}
	}
}

func (b *bottomUp) bestOfList(best *candidate, columns []uint32) (examined int64) {
	for _, column := range columns {
		if has(b.frontier, column) {
			best.consider(column, b.sources.Vertices)
		}
	}
	return int64(len(columns))
}

func (b *bottomUp) bestOfBits(best *candidate, row []uint64) (examined int64) {
	for i, word := range row {
		examined += int64(bits.OnesCount64(word))
		for shared := word & b.frontier[i]; shared != 0; shared &= shared - 1 {
			best.consider(uint32(64*i+bits.TrailingZeros64(shared)), b.sources.Vertices)
			if !b.opts.Deterministic {
				return examined
			}
		}
	}
	return examined
}
