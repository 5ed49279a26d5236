package parse

import (
	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/frames"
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
	// Names are the ids in a block of the binary format, each followed by a line feed. The caller may keep them.
	Names []byte

	splitter lines.Splitter
}

// Parse parses one block. An error in text is a [lines.Error].
func (p *Parser) Parse(l *Layout, b Block) error {
	p.Edges.Reset()
	p.Tally, p.Remarks, p.Names = Tally{}, [RemarkKinds]Remark{}, nil
	var err error
	switch {
	case l.Format == format.METIS:
		return p.parseMETIS(l, b)
	case l.Matrix.Array:
		return p.parseArray(l, b)
	case l.Format == format.Binary:
		err = l.Frames.Decode(b.Data, (b.Offset-frames.HeaderSize)/int64(l.Frames.FrameSize), &p.Edges, &p.Names)
	case l.RecordSize() > 0:
		err = p.parseGraph500(l, b)
	case l.Numbered:
		err = p.parseCoordinates(l, b.Data)
	default:
		err = p.parseTable(&l.Table, b.Data)
	}
	p.Tally[Records] = int64(p.Edges.Len())
	return err
}
