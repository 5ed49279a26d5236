package load

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/frames"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// none is an index after that of every block.
const none = math.MaxInt64

// block is a block with its index in the file, or the reason why it could not be read.
type block struct {
	parse.Block
	index int64
	err   error
	// mayCutRow says that its end was chosen without regard to quotes.
	mayCutRow bool
}

// feed hands the blocks of a file to the ranks, round by round.
type feed interface {
	// nextRound is the number of this rank's blocks in the next round. It is collective.
	nextRound() (int, error)
	// block is the i-th of them. Any thread may call it, with a buffer of its own.
	block(i int, buffer *[]byte) block
	// state is the lowest index that this rank has yet to feed, or none, and how many stored bytes it has read.
	state() (pending, consumed int64)
}

// worker is what one thread keeps from block to block.
type worker struct {
	parser parse.Parser
	store  pairs.Store
	buffer []byte
}

// piece is a parsed block.
type piece struct {
	part    *part
	index   int64
	thread  int
	lines   int64
	edges   pairs.List // empty if they stay in the file
	largest uint32     // of its tokens
	frames  frames.Summary
	tally   parse.Tally
	remarks [parse.RemarkKinds]finding
	failure finding
}

// finding is something to say about a block.
type finding struct {
	text string // empty if there is nothing
	line int64  // within the block, from 1; 0 if it concerns no line
}

// errCutInQuotes asks for a file to be read again as a stream, because a byte range ended inside a quoted field.
var errCutInQuotes = errors.New("a byte range ends inside quotes")

// scan parses the body of a part. Of several faults it reports the first in the file, however the file was shared.
// It is collective, and its errors are agreed.
func (l *loader) scan(p *part, from feed) error {
	known := make([]int, len(l.workers))
	for i, w := range l.workers {
		known[i] = w.parser.Table.Len()
	}
	pieces, tuples, err := l.parseRounds(p, from)
	if err != nil {
		return err
	}
	failure, err := l.first(p, pieces, func(x *piece) finding { return x.failure })
	switch {
	case err != nil:
		return err
	case failure.text == errCutInQuotes.Error():
		for i, w := range l.workers {
			w.parser.Table.Truncate(known[i])
		}
		return errCutInQuotes
	case failure.text != "":
		return fault.Inputf("%s", failure.in(p))
	}
	for kind := range parse.RemarkKinds {
		remark, err := l.first(p, pieces, func(x *piece) finding { return x.remarks[kind] })
		if err != nil {
			return err
		}
		if remark.text != "" {
			l.noticef("%s", remark.in(p))
		}
	}
	for i := range pieces {
		p.tally.Add(pieces[i].tally)
	}
	l.pieces, l.tuples = append(l.pieces, pieces...), l.tuples+tuples
	return mpi.Allreduce(l.comm, mpi.Sum, p.tally[:])
}

// parseRounds goes on until every block before the first faulty one is parsed. tuples counts those of all ranks.
func (l *loader) parseRounds(p *part, from feed) (pieces []piece, tuples int64, err error) {
	var edges int64
	for failed := int64(none); ; {
		n, err := from.nextRound()
		if err != nil {
			return nil, 0, err
		}
		pieces = append(pieces, make([]piece, n)...)
		round := pieces[len(pieces)-n:]
		l.team.For(n, 1, func(thread, i, _ int) {
			w := l.workers[thread]
			round[i] = w.parse(p, from.block(i, &w.buffer))
			round[i].thread = thread
		})
		for i := range round {
			if edges += max(round[i].edges.Len(), round[i].frames.Edges); round[i].failure.text != "" {
				failed = min(failed, round[i].index)
			}
		}
		pending, consumed := from.state()
		lowest, sums := []int64{pending, failed}, []int64{edges, consumed, l.tableBytes()}
		if err := cmp.Or(mpi.Allreduce(l.comm, mpi.Min, lowest), mpi.Allreduce(l.comm, mpi.Sum, sums)); err != nil {
			return nil, 0, err
		}
		if lowest[0] >= lowest[1] {
			return pieces, sums[0], nil
		}
		if err := l.watch(p, sums[0], min(sums[1], cmp.Or(p.Size, none)), sums[2]); err != nil {
			return nil, 0, err
		}
	}
}

func (l *loader) tableBytes() (n int64) {
	for _, w := range l.workers {
		n += w.parser.Table.Bytes()
	}
	return n
}

// watch shows the progress, and refuses a file as soon as it is clear that the whole of it will not fit.
func (l *loader) watch(p *part, tuples, consumed, tableBytes int64) error {
	if l.opts.Progress != nil && l.comm.Rank() == 0 {
		l.opts.Progress(l.bytesRead+consumed, l.bytesInAll)
	}
	// doubt is by how much the start of a file, where ids tend to be short, may overstate its number of edges.
	const doubt = 2
	what, expected := "the start of "+p.label()+" alone", tuples
	if p.Size > 0 && consumed > 0 {
		what, expected = p.label(), int64(float64(tuples)*float64(p.Size)/float64(consumed))
	}
	needs := func(tuples int64) float64 {
		return max(p.needs(0, l.tuples+tuples), memory.ForNumbering(l.tuples+tuples, tableBytes))
	}
	if needs(max(tuples, expected/doubt)) <= l.opts.Memory {
		return nil
	}
	return memory.Check(what, needs(expected), l.opts.Memory)
}

func (w *worker) parse(p *part, b block) piece {
	x := piece{part: p, index: b.index}
	at := func(offset int, text string) finding { return finding{text, 1 + lines.Count(b.Data[:offset])} }
	err := b.err
	if b.VerifyOnly = p.inPlace; err == nil {
		err = w.parser.Parse(p.Layout, b.Block)
	}
	if inText, ok := errors.AsType[*lines.Error](err); ok {
		if x.failure = at(inText.Offset, err.Error()); b.mayCutRow && errors.Is(err, lines.ErrOpenQuote) {
			x.failure.text = errCutInQuotes.Error()
		}
		return x
	} else if err != nil {
		x.failure.text = err.Error()
		return x
	}
	for kind, remark := range w.parser.Remarks {
		x.remarks[kind] = at(remark.Offset, remark.Text)
	}
	if p.Layout.RecordSize() == 0 {
		x.lines = lines.Count(b.Data)
	}
	if !p.Layout.Numbered {
		x.largest = w.parser.Edges.Largest()
	}
	x.edges, x.frames, x.tally = w.store.Keep(nil, &w.parser.Edges), w.parser.Frames, w.parser.Tally
	return x
}

// first gives all ranks the finding that comes first in the file, with its line in the file. It is collective.
func (l *loader) first(p *part, pieces []piece, of func(*piece) finding) (finding, error) {
	index := []int64{none}
	mine := slices.IndexFunc(pieces, func(x piece) bool { return of(&x).text != "" })
	if mine >= 0 {
		index[0] = pieces[mine].index
	}
	if err := mpi.Allreduce(l.comm, mpi.Min, index); err != nil || index[0] == none {
		return finding{}, err
	}
	var found error
	var before, within int64
	for i := range pieces {
		switch x := &pieces[i]; {
		case x.index < index[0]:
			before += x.lines
		case x.index == index[0]:
			found, within = errors.New(of(x).text), of(x).line
		}
	}
	sums := []int64{before, within}
	if err := mpi.Allreduce(l.comm, mpi.Sum, sums); err != nil {
		return finding{}, err
	}
	f := finding{text: l.comm.Agree(found).Error()}
	if sums[1] > 0 {
		f.line = p.Lines + sums[0] + sums[1]
	}
	return f, nil
}

// in puts the file and the line before the finding.
func (f finding) in(p *part) string {
	if f.line == 0 {
		return p.label() + ": " + f.text
	}
	return fmt.Sprintf("%s:%d: %s", p.label(), f.line, f.text)
}
