package load

import (
	"io"

	"github.com/bfs-rma/bfs-rma/internal/blocks"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// blocksPerThread is the length of a round. Longer ones lose less time at their ends; shorter ones notice a fault sooner.
const blocksPerThread = 32

// rangeFeed gives each rank one run of a plain file's blocks, which its threads read for themselves.
type rangeFeed struct {
	ranges     blocks.Ranges
	start      int64 // of the content in the file
	first, end int64 // this rank's blocks
	lo, hi     int64 // those of the round
	perRound   int64
	before     []int64 // for each of this rank's blocks, if the layout has a Counter
	countErrs  []error
}

// newRangeFeed is collective.
func (l *loader) newRangeFeed(p *part, file io.ReaderAt) (*rangeFeed, error) {
	f := &rangeFeed{start: p.Start, perRound: int64(blocksPerThread * l.team.Size()), ranges: blocks.Ranges{
		File: file, Start: p.Start + int64(p.Layout.Offset), End: p.Size,
		Size: l.blockSize(p.Layout), Records: p.Layout.RecordSize() > 0,
	}}
	rank, ranks := int64(l.comm.Rank()), int64(l.comm.Size())
	f.first, f.end = f.ranges.Len()*rank/ranks, f.ranges.Len()*(rank+1)/ranks
	f.hi = f.first
	count := p.Layout.Counter()
	if count == nil {
		return f, nil
	}
	f.before, f.countErrs = make([]int64, f.end-f.first), make([]error, f.end-f.first)
	l.team.For(len(f.before), 1, func(thread, i, _ int) {
		data, _, err := f.ranges.Read(&l.workers[thread].buffer, f.first+int64(i))
		f.before[i], f.countErrs[i] = count(data), err
	})
	sum := []int64{0}
	for _, n := range f.before {
		sum[0] += n
	}
	err := mpi.Exscan(l.comm, sum)
	for i, n := range f.before {
		f.before[i], sum[0] = sum[0], sum[0]+n
	}
	return f, err
}

func (f *rangeFeed) nextRound() (int, error) {
	f.lo, f.hi = f.hi, min(f.hi+f.perRound, f.end)
	return int(f.hi - f.lo), nil
}

func (f *rangeFeed) block(i int, buffer *[]byte) block {
	index := f.lo + int64(i)
	data, offset, err := f.ranges.Read(buffer, index)
	b := block{Block: parse.Block{Data: data, Offset: offset - f.start}, index: index, err: source.Cause(err)}
	b.mayCutRow = offset+int64(len(data)) < f.ranges.End
	if f.before != nil {
		if b.Before = f.before[index-f.first]; err == nil {
			b.err = source.Cause(f.countErrs[index-f.first])
		}
	}
	return b
}

func (f *rangeFeed) state() (pending, consumed int64) {
	if pending = f.hi; pending == f.end {
		pending = none
	}
	return pending, (f.hi - f.first) * int64(f.ranges.Size)
}
