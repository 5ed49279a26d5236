package load

import (
	"errors"
	"io"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/blocks"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// streamRound is the number of blocks in a round. More keep more threads busy, and take more of the lead rank's memory.
const streamRound = 32

// streamFeed deals out the blocks of a file that one rank must read from start to end.
// There a goroutine reads and decompresses the next round while this one is parsed.
type streamFeed struct {
	comm  *mpi.Comm
	lead  int
	round []block
	dealt int64

	texts  *mpi.Exchanger[byte]
	labels *mpi.Exchanger[int64]

	// The rest is set on the lead rank alone.
	ready    chan block
	spare    chan []byte
	stopped  chan struct{}
	ended    bool
	consumed int64
	file     *source.File
}

func (l *loader) newStreamFeed(p *part) *streamFeed {
	c := l.comm
	f := &streamFeed{comm: c, lead: p.lead, texts: mpi.NewExchanger[byte](c), labels: mpi.NewExchanger[int64](c)}
	f.stopped, f.ended = make(chan struct{}), c.Rank() != p.lead
	if c.Rank() == p.lead {
		f.file, f.ready, f.spare = p.file, make(chan block, streamRound), make(chan []byte, 2*streamRound)
		go f.produce(p.Layout, &blocks.Cutter{From: p.file.Content(p.Layout.Offset), Size: l.blockSize(p.Layout), Whole: p.Layout.Whole})
	}
	return f
}

// stop does not wait for the reading goroutine, which a silent pipe may hold up for ever.
func (f *streamFeed) stop() { close(f.stopped) }

func (f *streamFeed) produce(layout *parse.Layout, cutter *blocks.Cutter) {
	defer close(f.ready)
	count, b := layout.Counter(), block{Block: parse.Block{Offset: int64(layout.Offset)}}
	for ; ; b.index++ {
		var buffer []byte
		select {
		case buffer = <-f.spare:
		default:
		}
		if b.Data, b.err = cutter.Next(buffer); errors.Is(b.err, io.EOF) {
			return
		}
		next := b
		if next.Offset += int64(len(b.Data)); count != nil {
			next.Before += count(b.Data)
		}
		b.err = source.Cause(b.err)
		select {
		case f.ready <- b:
			b = next
		case <-f.stopped:
			return
		}
	}
}

func (f *streamFeed) recycle(buffer []byte) {
	select {
	case f.spare <- buffer:
	default:
	}
}

func (f *streamFeed) nextRound() (int, error) {
	for _, b := range f.round {
		f.recycle(b.Data)
	}
	f.round = f.round[:0]
	texts, labels := f.deal()
	texts, err := f.texts.Exchange(texts)
	if err != nil {
		return 0, err
	}
	if labels, err = f.labels.Exchange(labels); err != nil {
		return 0, err
	}
	text := texts[f.lead]
	for label := range slices.Chunk(labels[f.lead], 4) {
		index, offset, before, length := label[0], label[1], label[2], label[3]
		f.round = append(f.round, block{Block: parse.Block{Data: text[:length], Offset: offset, Before: before}, index: index})
		text = text[length:]
	}
	return len(f.round), nil
}

// deal keeps the lead rank's blocks of a round, and packs the others for their ranks.
func (f *streamFeed) deal() (texts [][]byte, labels [][]int64) {
	texts, labels = make([][]byte, f.comm.Size()), make([][]int64, f.comm.Size())
	for n := 0; n < streamRound && !f.ended; n++ {
		b, ok := <-f.ready
		if f.ended, f.consumed = !ok, f.file.Consumed(); f.ended {
			break
		}
		f.dealt++
		rank := int(b.index % int64(f.comm.Size()))
		if rank == f.lead || b.err != nil {
			f.round = append(f.round, b)
			continue
		}
		texts[rank] = append(texts[rank], b.Data...)
		labels[rank] = append(labels[rank], b.index, b.Offset, b.Before, int64(len(b.Data)))
		f.recycle(b.Data)
	}
	return texts, labels
}

func (f *streamFeed) block(i int, _ *[]byte) block { return f.round[i] }

func (f *streamFeed) state() (pending, consumed int64) {
	if f.ended {
		return none, f.consumed
	}
	return f.dealt, f.consumed
}
