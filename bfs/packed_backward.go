package bfs

import (
	"encoding/binary"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/pipeline"
)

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
	along arcChoice
}

// arcChoice says along which of a row's arcs to a rank it asks.
type arcChoice uint8

const (
	firstArc arcChoice = 1 << iota
	laterArcs
)

func newPackedBackward(p *packed) *packedBackward {
	b := &packedBackward{packed: p, answers: make([][]byte, len(p.parts))}
	b.questions = packedQuestions{packedBackward: b}
	return b
}

func (b *packedBackward) expand() error {
	if b.opts.Deterministic {
		return b.ask(firstArc | laterArcs)
	}
	if err := b.ask(firstArc); err != nil {
		return err
	}
	return b.ask(laterArcs)
}

func (b *packedBackward) ask(along arcChoice) error {
	b.questions.along = along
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
	for i := range q.parts[rank] {
		q.write(&q.workers[thread], &q.parts[rank][i], out)
	}
}

func (q *packedQuestions) write(w *worker, band *adjacency.Packed, out *pipeline.Stream) {
	halo := q.block.Columns.Halo
	w.rows = band.Select(w.rows[:0], q.tree.visited, false)
	for _, i := range w.rows {
		sources, first := band.Targets[band.Offsets[i]:band.Offsets[i+1]], 0
		if band.Leads[i] {
			first = 1
		}
		switch q.along {
		case firstArc:
			sources = sources[:first]
		case laterArcs:
			sources = sources[first:]
		}
		for _, source := range sources {
			_, slot := halo.Locate(source)
			out.Records = binary.LittleEndian.AppendUint64(out.Records, uint64(band.Rows[i])<<32|uint64(slot))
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
