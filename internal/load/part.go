package load

import (
	"errors"
	"fmt"
	"os"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/blocks"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// part is one file of a graph.
type part struct {
	path string
	// vertexList says that it lists vertices and no edges.
	vertexList bool
	// inPlace says that its edges stay in the file, which each rank reads through ranges whenever they are wanted.
	inPlace bool
	ranges  blocks.Ranges
	location
	opening
	tally parse.Tally
	// file is open on the lead rank while the part is being read.
	file *source.File
}

// opening is what the lead rank learns from the start of a file.
type opening struct {
	Layout *parse.Layout
	// Lines is the number of lines before the body.
	Lines int64
	// Plain, Start and Size are those of the [source.File].
	Plain       bool
	Start, Size int64
}

func (p *part) label() string { return source.Label(p.path) }

// errorf names the part in an error of bad input.
func (p *part) errorf(format string, args ...any) error {
	return fault.Inputf("%s: %w", p.label(), fmt.Errorf(format, args...))
}

// needs is the memory for a graph with this part.
func (p *part) needs(vertices, tuples int64) float64 {
	if p.inPlace {
		return memory.ForSparse(vertices, tuples)
	}
	return memory.ForStored(vertices, tuples)
}

// readPart adds the edges of one file to the loader; alone says that there is no other. It is collective, and its errors are agreed.
func (l *loader) readPart(p *part, alone bool) error {
	defer func() {
		if p.file != nil {
			p.file.Close()
			p.file = nil
		}
	}()
	var err error
	if p.opening, err = share(l.comm, p.lead, func() (opening, error) { return l.open(p) }); err != nil {
		return err
	}
	p.inPlace = alone && p.Layout.Format == format.Binary && p.Plain && p.everywhere
	for _, notice := range p.Layout.Notices {
		l.noticef("%s: %s", p.label(), notice)
	}
	if err := l.checkDeclared(p); err != nil {
		return err
	}
	if err := l.readBody(p); err != nil {
		return err
	}
	if err := p.Layout.Check(p.tally); err != nil {
		return p.errorf("%w", err)
	}
	l.parts, l.bytesRead = append(l.parts, p), l.bytesRead+p.Size
	return nil
}

// open recognises a file. Only the lead rank calls it.
func (l *loader) open(p *part) (o opening, err error) {
	if p.file, err = source.Open(p.path, l.opts.File.Encoding); err != nil {
		return o, p.errorf("%w", err)
	}
	f := p.file
	for o.Layout = parse.VertexList(); !p.vertexList; {
		if o.Layout, err = parse.Recognize(f, l.opts.File, l.lastTable()); !errors.Is(err, parse.ErrShortHead) {
			break
		}
		if len(f.Head)+int(f.Start) >= lines.MaxLength {
			return o, p.errorf("%w, or that much before its first edges", lines.ErrTooLong)
		}
		if err = f.Extend(); err != nil {
			break
		}
	}
	if at, ok := errors.AsType[*lines.Error](err); ok {
		return o, fault.Inputf("%s:%d: %w", p.label(), 1+lines.Count(f.Head[:at.Offset]), err)
	} else if err != nil {
		return o, p.errorf("%w", err)
	}
	o.Lines, o.Plain, o.Start, o.Size = lines.Count(f.Head[:o.Layout.Offset]), f.Plain, f.Start, f.Size
	return o, nil
}

// lastTable is the layout of the last part with rows of edges, or nil.
func (l *loader) lastTable() (layout *parse.Layout) {
	for _, p := range l.parts {
		if !p.vertexList && p.Layout.Table.Width > 0 {
			layout = p.Layout
		}
	}
	return layout
}

// checkDeclared refuses a part whose header does not fit the other parts, or the memory.
func (l *loader) checkDeclared(p *part) error {
	layout := p.Layout
	if len(l.parts) > 0 {
		switch first := l.parts[0]; {
		case layout.Frames.Named || first.Layout.Frames.Named:
			return p.errorf("cannot be joined with %s: a binary file that lists its ids is a whole graph", first.label())
		case numberingOf(layout) != numberingOf(first.Layout):
			return p.errorf("cannot be a part of one graph with %s: their headers declare different vertices or symmetry", first.label())
		}
	}
	tuples := layout.Tuples
	if p.Plain { // A short file that declares many edges is truncated, not large.
		const shortestEdge = 4
		tuples = min(tuples, p.Size/shortestEdge)
	}
	return memory.Check(p.label(), p.needs(layout.Vertices(), l.tuples+tuples), l.opts.Memory)
}

// numbering is what the parts of one graph have in common.
type numbering struct {
	numbered, bipartite, symmetric bool
	rows, columns, firstID         int64
}

func numberingOf(l *parse.Layout) numbering {
	return numbering{l.Numbered, l.Bipartite, l.Symmetric, l.Rows, l.Columns, l.FirstID}
}

// readBody lets each rank read its own byte range where that is possible, and otherwise deals the file out.
func (l *loader) readBody(p *part) error {
	if p.Plain && p.everywhere {
		file, err := os.Open(p.path)
		if err != nil {
			err = p.errorf("%w", source.Cause(err))
		} else if !p.inPlace { // Otherwise the collector closes it, with the graph.
			defer func() { _ = file.Close() }() // It is only read.
		}
		if err := l.comm.Agree(err); err != nil {
			return err
		}
		feed, err := l.newRangeFeed(p, file)
		if err != nil {
			return err
		}
		p.ranges = feed.ranges
		if err := l.scan(p, feed); !errors.Is(err, errCutInQuotes) {
			return err
		}
	} else if p.Plain {
		l.noticef("%s: not every host has it, so rank %d on %s read it for all", p.label(), p.lead, l.comm.Host(p.lead))
	}
	feed := l.newStreamFeed(p)
	defer feed.stop()
	return l.scan(p, feed)
}

// blockSize is the loader's, rounded to whole records.
func (l *loader) blockSize(layout *parse.Layout) int {
	record := max(layout.RecordSize(), 1)
	return max(l.opts.BlockSize/record, 1) * record
}
