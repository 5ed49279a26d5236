package bfs

import (
	"cmp"
	"slices"
	"sync"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/pipeline"
	"github.com/bfs-rma/bfs-rma/internal/probe"
)

// packed is what both directions of the variant [Packed] have: a block whose arcs are grouped by the rank that owns
// their column, and a pipeline in which one thread at a time works through one rank's group.
type packed struct {
	*Searcher
	block    *graph.Block
	parts    []adjacency.Bands // by rank
	pipeline *pipeline.Pipeline
	format   pairFormat
	treeLock sync.Mutex
}

func newPacked(s *Searcher) (forward, backward step) {
	stream := pipeline.New(s.graph.Out().Columns.Halo.Comm(), s.team)
	pack := func(block *graph.Block) *packed {
		halo := block.Columns.Halo
		owners := make([]int32, halo.Len()/64)
		for word := range owners {
			rank, _ := halo.Locate(uint32(64 * word))
			owners[word] = int32(rank)
		}
		parts := block.Storage().Pack(s.comm.Size(), owners)
		return &packed{Searcher: s, block: block, parts: parts, pipeline: stream, format: pairFormatFor(s.graph)}
	}
	var p *packed
	if s.opts.allows(TopDown) {
		p = pack(s.graph.Out())
		forward = &packedForward{packed: p, targets: s.sideOf(p.block.Columns)}
	}
	if s.opts.allows(BottomUp) {
		if p == nil || s.graph.Directed() {
			p = pack(s.graph.In())
		}
		backward = newPackedBackward(p)
	}
	return forward, backward
}

// run is one round of the pipeline. Collective.
func (p *packed) run(stage pipeline.Stage) error {
	before := p.comm.Traffic().Bytes
	p.pipeline.Moving, p.pipeline.Idle = 0, 0
	err := p.pipeline.Run(stage)
	p.cost.Communication += p.pipeline.Moving
	p.cost.Waiting += p.pipeline.Idle
	chargeClaims(&p.cost, p.comm.Traffic().Bytes-before)
	return err
}

// Drain adopts pairs of vertex and parent.
func (p *packed) Drain(_ int, pairs []byte) {
	p.treeLock.Lock()
	defer p.treeLock.Unlock()
	p.format.adoptAll(p.tree, pairs)
}

// packedForward is a top-down step. It sends each rank the pairs of vertex and parent for it.
type packedForward struct {
	*packed
	targets *side // a rank's positions begin at a word, so the threads share none
}

func (f *packedForward) expand() error {
	f.tree.frontier.OrInto(f.targets.seen)
	return f.run(f)
}

func (f *packedForward) Fill(thread, rank int, out *pipeline.Stream) {
	for i := range f.parts[rank] {
		f.follow(&f.workers[thread], &f.parts[rank][i], rank, out)
	}
}

// follow sifts the frontier's arcs in one of a rank's bands, and stops when it has seen every vertex that they lead to.
func (f *packedForward) follow(w *worker, band *adjacency.Packed, rank int, out *pipeline.Stream) {
	seen, vertices := f.targets.seen, f.block.Rows.Vertices
	unseen := band.Columns.Trim(seen)
	if len(unseen) == 0 {
		return
	}
	w.rows = band.Select(w.rows[:0], f.tree.frontier.Words(), true)
	if f.opts.Deterministic { // the first arc to reach a vertex wins
		slices.SortFunc(w.rows, func(i, j uint32) int { return cmp.Compare(vertices[band.Rows[j]], vertices[band.Rows[i]]) })
	}
	for rows := range slices.Chunk(w.rows, adoptBatch) {
		w.spans, _ = appendSpans(w.spans[:0], rows, band.Offsets)
		w.batches = appendBatches(w.batches[:0], w.spans)
		for _, batch := range w.batches {
			w.found = probe.Sift(w.found[:0], batch.spans, batch.arcs, band.Targets, seen)
			w.examined += int64(batch.arcs)
			f.send(w.found, band.Rows, rank, out)
			if unseen = unseen.Trim(seen); len(unseen) == 0 {
				return
			}
		}
	}
}

// send takes arcs whose sources are indices among the rows.
func (f *packedForward) send(arcs []probe.Arc, rows []uint32, rank int, out *pipeline.Stream) {
	defer out.Poll()
	vertices := f.block.Rows.Vertices
	if rank == f.comm.Rank() {
		for i, arc := range arcs {
			arcs[i].From = rows[arc.From]
		}
		f.treeLock.Lock()
		defer f.treeLock.Unlock()
		f.tree.adoptAll(arcs, vertices)
		return
	}
	for _, arc := range arcs {
		_, slot := f.targets.Halo.Locate(arc.To)
		out.Records = f.format.append(out.Records, slot, vertices[rows[arc.From]])
		out.Added()
	}
}
