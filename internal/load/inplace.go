package load

import (
	"fmt"
	"sync"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/blocks"
	"github.com/bfs-rma/bfs-rma/internal/frames"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// framesInPlace is a rank's edges in a binary file that was verified whole. Reading them again from the system's cache
// costs less than filling fresh memory once, and nearly halves the memory that a graph needs.
type framesInPlace struct {
	label   string
	header  frames.Header
	ranges  blocks.Ranges
	chunks  []verifiedBlock
	buffers sync.Pool
}

type verifiedBlock struct {
	index  int64
	digest uint32
}

func newFramesInPlace(p *part, pieces []piece) *framesInPlace {
	f := &framesInPlace{label: p.label(), header: p.Layout.Frames, ranges: p.ranges}
	f.buffers.New = func() any { return new([]byte) }
	for i := range pieces {
		if x := &pieces[i]; x.frames.Edges > 0 {
			f.chunks = append(f.chunks, verifiedBlock{x.index, x.frames.Digest})
		}
	}
	return f
}

func (f *framesInPlace) Chunks() int { return len(f.chunks) }

// AppendChunk panics, which ends the job, rather than give other edges than those that were verified.
func (f *framesInPlace) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	buffer := f.buffers.Get().(*[]byte)
	defer f.buffers.Put(buffer)
	data, offset, err := f.ranges.Read(buffer, f.chunks[i].index)
	if err == nil {
		dst, err = f.header.AppendRun(dst, frames.Run{Data: data, Offset: offset}, f.chunks[i].digest)
	}
	if err != nil {
		panic(fmt.Errorf("%s was changed or lost while the job was using it: %w", f.label, source.Cause(err)))
	}
	return dst
}
