// Package parse recognises a graph file from its first bytes, and then parses any block of it on its own, so that ranks
// and threads can share the file. It needs no MPI.
package parse

import (
	"errors"
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/frames"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
)

// Direction is what a file says of its edges. The values are bits, because the rows of a table may differ.
type Direction uint8

// The values of [Direction]. Zero means that the file says nothing.
const (
	Directed Direction = 1 << iota
	Undirected
)

// Layout is what the start of a file says about the rest, its body. It can be sent to other ranks as JSON.
type Layout struct {
	Format format.Format
	// Offset is where the body starts.
	Offset    int
	Direction Direction
	// Symmetric says that each edge of the body stands for both directions, even in a directed reading.
	Symmetric bool

	// Numbered says that the body gives vertex numbers from 0. Otherwise it gives the tokens of ids.
	Numbered bool
	// Rows and Columns bound the two ends of a numbered edge. Both are 0 in a bipartite graph of unknown size.
	Rows, Columns int64
	// Bipartite says that the columns are vertices of their own, which the reader must number after the rows.
	Bipartite bool
	// FirstID is the id of vertex 0 in a numbered graph.
	FirstID int64

	// Records is the number of entries that the file declares, or 0.
	Records int64
	// Tuples is the number of edges that the body is expected to give, or 0.
	Tuples int64

	Notices []string

	Table  Table         // of an edge list
	Matrix Matrix        // of Matrix Market and DIMACS
	METIS  METIS         // of METIS
	Frames frames.Header // of the binary format
}

// Vertices is the number of vertices that a numbered file declares.
func (l *Layout) Vertices() int64 {
	if l.Bipartite {
		return l.Rows + l.Columns
	}
	return l.Rows
}

// RecordSize is the length of the units of a binary body, and 0 for text.
func (l *Layout) RecordSize() int {
	switch l.Format {
	case format.Graph500:
		return packedEdgeSize
	case format.Graph500Wide:
		return wideEdgeSize
	case format.Binary:
		return l.Frames.FrameSize
	default:
		return 0
	}
}

// Whole is how much of some data from a stream can be parsed on its own, although more follows.
func (l *Layout) Whole(data []byte) int {
	switch {
	case l.RecordSize() > 0:
		return len(data) // It is read in whole records.
	case l.Format == format.EdgeList && !l.Numbered:
		return lines.WholeRows(data, l.Table.Separator)
	}
	return lines.Whole(data)
}

// Counter is nil unless the meaning of a block depends on how many items come before it. Then it counts a block's.
func (l *Layout) Counter() func(block []byte) int64 {
	switch {
	case l.Format == format.METIS:
		return countVertexLines
	case l.Matrix.Array:
		return countValues
	}
	return nil
}

// Tally is what blocks hold besides their edges. The tally of a file is the sum of its blocks'.
type Tally [counters]int64

// The counters of a [Tally].
const (
	Records        = iota // entries of the kind that a header counts
	neighbours            // a METIS file's arcs
	imbalance             // sums to zero if each of those has its reverse
	directedRows          // rows that say so of themselves
	undirectedRows        // likewise
	counters
)

// Add adds other to t.
func (t *Tally) Add(other Tally) {
	for i, n := range other {
		t[i] += n
	}
}

// Direction is what the rows say of themselves.
func (t *Tally) Direction() (d Direction) {
	if t[directedRows] > 0 {
		d |= Directed
	}
	if t[undirectedRows] > 0 {
		d |= Undirected
	}
	return d
}

// CountsEdges reports whether the file is an edge list whose header says how long it is.
func (l *Layout) CountsEdges() bool { return l.Format == format.EdgeList && l.Records > 0 }

// Check compares the tally of a whole file with its header.
// An edge list's count is not checked here, because it may cover several parts.
func (l *Layout) Check(t Tally) error {
	switch {
	case l.Format == format.METIS:
		return l.checkMETIS(t)
	case l.Format == format.EdgeList || l.Format == format.Graph500 || l.Format == format.Graph500Wide:
		return nil
	case t[Records] < l.Records:
		return fmt.Errorf("is truncated: its header declares %d entries, and it has %d", l.Records, t[Records])
	case t[Records] > l.Records:
		return fmt.Errorf("has %d entries, and its header declares only %d", t[Records], l.Records)
	}
	return nil
}

// ErrShortHead asks for a longer start of the file.
var ErrShortHead = errors.New("no data was found near its start")

// counts reads the natural numbers that make up a line. It is nil if there is anything else.
func counts(line []byte) []int64 {
	var found []int64
	for word, rest := lines.Word(line); len(word) > 0; word, rest = lines.Word(rest) {
		n, ok := number(word)
		if !ok {
			return nil
		}
		found = append(found, n)
	}
	return found
}

// tooLarge is the value of any number that does not fit 62 bits.
const tooLarge = 1 << 62

// number reads a natural number, which may have a plus sign and leading zeros.
func number(word []byte) (n int64, ok bool) {
	if len(word) > 1 && word[0] == '+' {
		word = word[1:]
	}
	for _, b := range word {
		if b-'0' > 9 {
			return 0, false
		}
		if n > tooLarge/10 {
			n = tooLarge
			continue
		}
		n = min(n*10+int64(b-'0'), tooLarge)
	}
	return n, len(word) > 0
}

// setSize takes the size that a header at offset declares.
func (l *Layout) setSize(offset int, rows, columns int64) error {
	l.Numbered, l.FirstID, l.Rows, l.Columns = true, 1, rows, columns
	if max(rows, columns) > pairs.MaxVertices || l.Vertices() > pairs.MaxVertices {
		return lines.Errorf(offset, "the header declares more vertices than the limit of 2^48, which would need over 15 PiB of memory")
	}
	return nil
}
