package bfs

import (
	"cmp"
	"encoding/binary"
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
	parts    []adjacency.Packed // by rank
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
	w, part, vertices := &f.workers[thread], &f.parts[rank], f.block.Rows.Vertices
	w.rows = part.Select(w.rows[:0], f.tree.frontier.Words(), true)
	if f.opts.Deterministic { // the first arc to reach a vertex wins
		slices.SortFunc(w.rows, func(i, j uint32) int { return cmp.Compare(vertices[part.Rows[j]], vertices[part.Rows[i]]) })
	}
	for rows := range slices.Chunk(w.rows, adoptBatch) {
		w.spans, _ = appendSpans(w.spans[:0], rows, part.Offsets)
		w.batches = appendBatches(w.batches[:0], w.spans)
		for _, batch := range w.batches {
			w.found = probe.Sift(w.found[:0], batch.spans, batch.arcs, part.Targets, f.targets.seen)
			w.examined += int64(batch.arcs)
			f.send(w.found, rank, out)
		}
	}
}

// send takes arcs whose sources are indices among the rows of the rank's part.
func (f *packedForward) send(arcs []probe.Arc, rank int, out *pipeline.Stream) {
	defer out.Poll()
	rows, vertices := f.parts[rank].Rows, f.block.Rows.Vertices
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

// packedBackward is a bottom-up step with no shared frontier. Each unvisited vertex asks the owners of its sources
// whether they are in the frontier, and those that are answer with a pair. It asks along its first arc to each rank,
// which leads to the heaviest source, and along the others only if that fails.
type packedBackward struct {
	*packed
	questions packedQuestions
	answers   [][]byte // by rank
}

// packedQuestions is the round before the answers. A question is the source's slot and then the asker's.
type packedQuestions struct {
	*packedBackward
	from, to int64 // which of a row's arcs
}

func newPackedBackward(p *packed) *packedBackward {
	b := &packedBackward{packed: p, answers: make([][]byte, len(p.parts))}
	b.questions = packedQuestions{packedBackward: b}
	return b
}

func (b *packedBackward) expand() error {
	const all = 1 << 32
	if b.opts.Deterministic {
		return b.ask(0, all)
	}
	if err := b.ask(0, 1); err != nil {
		return err
	}
	return b.ask(1, all)
}

func (b *packedBackward) ask(from, to int64) error {
	b.questions.from, b.questions.to = from, to
	if err := b.run(&b.questions); err != nil {
		return err
	}
	return b.run(b)
}

// Fill sends the answers.
func (b *packedBackward) Fill(_, rank int, out *pipeline.Stream) {
	for pair := range slices.Chunk(b.answers[rank], int(b.format)) {
		out.Records = append(out.Records, pair...)
		out.Added()
	}
	b.answers[rank] = b.answers[rank][:0]
}

func (q *packedQuestions) Fill(thread, rank int, out *pipeline.Stream) {
	w, part, halo := &q.workers[thread], &q.parts[rank], q.block.Columns.Halo
	w.rows = part.Select(w.rows[:0], q.tree.visited, false)
	for _, i := range w.rows {
		sources := part.Targets[part.Offsets[i]+q.from : min(part.Offsets[i]+q.to, part.Offsets[i+1])]
		for _, source := range sources {
			_, slot := halo.Locate(source)
			out.Records = binary.LittleEndian.AppendUint64(out.Records, uint64(part.Rows[i])<<32|uint64(slot))
			out.Added()
		}
		w.examined += int64(len(sources))
	}
}

func (q *packedQuestions) Drain(rank int, questions []byte) {
	q.treeLock.Lock()
	defer q.treeLock.Unlock()
	answered := -1 // one answer is enough, and an asker's questions come together
	for ; len(questions) > 0; questions = questions[8:] {
		source, asker := binary.LittleEndian.Uint32(questions), binary.LittleEndian.Uint32(questions[4:])
		if q.tree.frontier.Has(source) && (int(asker) != answered || q.opts.Deterministic) {
			q.answers[rank], answered = q.format.append(q.answers[rank], asker, q.block.Rows.Vertices[source]), int(asker)
		}
	}
}
