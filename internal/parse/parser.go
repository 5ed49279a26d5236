package parse

import (
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/frames"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
)

// Block is a run of whole lines, or of whole binary records, of a file's body.
type Block struct {
	Data []byte
	// Offset is where it starts in the file's content.
	Offset int64
	// Before is the sum of the layout's Counter over the blocks before it.
	Before int64
	// VerifyOnly says that the edges of the binary format are counted and checked, but not wanted.
	VerifyOnly bool
}

// A Remark is something about a line that the user should be told, once a file.
type Remark struct {
	Offset int
	Text   string // empty if there is nothing to say
}

// The kinds of [Remark].
const (
	remarkName = iota
	remarkHash
	remarkHeader
	remarkSpan
	RemarkKinds
)

// Parser parses blocks. One goroutine uses it at a time.
type Parser struct {
	// Table holds the ids behind the tokens of all blocks so far.
	Table ids.Table

	// The rest is the outcome of the last block.

	Edges   pairs.Chunk
	Tally   Tally
	Remarks [RemarkKinds]Remark
	// Frames describes a block of the binary format. The caller may keep it.
	Frames frames.Summary

	splitter lines.Splitter
	decoded  []edgelist.Edge
	room     []byte // for the names of the next frames
}

// Parse parses one block. An error in text is a [lines.Error].
func (p *Parser) Parse(l *Layout, b Block) error {
	p.Edges.Reset()
	p.Tally, p.Remarks, p.Frames = Tally{}, [RemarkKinds]Remark{}, frames.Summary{}
	var err error
	switch {
	case l.Format == format.METIS:
		return p.parseMETIS(l, b)
	case l.Matrix.Array:
		return p.parseArray(l, b)
	case l.Format == format.Binary:
		return p.parseFrames(&l.Frames, b)
	case l.RecordSize() > 0:
		err = p.parseGraph500(l, b)
	case l.Numbered:
		err = p.parseCoordinates(l, b.Data)
	default:
		err = p.parseTable(&l.Table, b.Data)
	}
	p.Table.Settle(p.Edges.Low)
	p.Tally[Records] = int64(p.Edges.Len())
	return err
}

func (p *Parser) parseFrames(h *frames.Header, b Block) (err error) {
	run := frames.Run{Data: b.Data, Offset: b.Offset}
	if h.Named && len(p.room) < len(b.Data) {
		const largestRoom, usualID = 1 << 24, 16
		p.room = hugemem.Aligned[byte](max(len(b.Data), int(min(usualID*h.Vertices, largestRoom))))
	}
	p.Frames, err = h.Verify(run, p.room)
	p.room = p.room[len(p.Frames.Names):]
	if p.Tally[Records] = p.Frames.Edges; err != nil || b.VerifyOnly {
		return err
	}
	p.decoded, err = h.AppendRun(p.decoded[:0], run, p.Frames.Digest)
	for _, e := range p.decoded {
		p.Edges.Add(e.From, e.To)
	}
	return err
}
