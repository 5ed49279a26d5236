package parse

import (
	"encoding/binary"
	"fmt"
	"strconv"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/ids"
)

// The Graph500 generator writes its edges as they lie in memory, without a header. Depending on how it was built, an
// edge is the low 32 bits of both ends and then bits 32 to 47 of both, or two 64-bit integers.
const (
	packedEdgeSize = 12
	wideEdgeSize   = 16
)

func graph500Edge(b []byte, size int) (from, to int64) {
	le := binary.LittleEndian
	if size == wideEdgeSize {
		return int64(le.Uint64(b)), int64(le.Uint64(b[8:]))
	}
	return int64(le.Uint32(b)) | int64(int16(le.Uint16(b[8:])))<<32, int64(le.Uint32(b[4:])) | int64(int16(le.Uint16(b[10:])))<<32
}

// sniffGraph500 is the one form in which all of data's ends fit 32 bits, or else Auto.
func sniffGraph500(data []byte) format.Format {
	fits := func(size int) bool {
		var all int64
		for b := data; len(b) >= size; b = b[size:] {
			from, to := graph500Edge(b, size)
			all |= from | to
		}
		return all > 0 && all>>32 == 0
	}
	switch packed, wide := fits(packedEdgeSize), fits(wideEdgeSize); {
	case packed && wide && len(data)%packedEdgeSize == 0 && len(data)%wideEdgeSize != 0, packed && !wide:
		return format.Graph500
	case wide && (!packed || len(data)%packedEdgeSize != 0):
		return format.Graph500Wide
	}
	return format.Auto
}

func (p *Parser) parseGraph500(l *Layout, b Block) error {
	size := l.RecordSize()
	if extra := len(b.Data) % size; extra != 0 {
		return fmt.Errorf("is truncated: it ends %d bytes into an edge of %d", extra, size)
	}
	for at := 0; at < len(b.Data); at += size {
		from, to := graph500Edge(b.Data[at:], size)
		if from|to < 0 {
			return fmt.Errorf("has a negative vertex in the edge at byte %d, so it is no %v file: check --format", b.Offset+int64(at), l.Format)
		}
		p.Edges.Low = p.appendNumber(p.appendNumber(p.Edges.Low, from), to)
	}
	return nil
}

func (p *Parser) appendNumber(tokens []uint32, n int64) []uint32 {
	if n < ids.FirstEntry {
		return append(tokens, uint32(n))
	}
	var digits [20]byte
	return p.Table.Append(tokens, strconv.AppendInt(digits[:0], n, 10))
}
