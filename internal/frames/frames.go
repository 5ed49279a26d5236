// Package frames is the project's binary graph format: a header, then frames of one size, each with its own checksum,
// so that any rank can read any of them. docs/formats.md specifies it.
package frames

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"

	"github.com/bfs-rma/bfs-rma/internal/pairs"
)

const (
	// Magic starts every file. Its odd bytes show up a transfer that took the file for text.
	Magic = "\x89BFS\r\n\x00\n"
	// HeaderSize is the offset of the first frame.
	HeaderSize = 56

	version      = 1
	prefixSize   = 12 // of a frame: checksum, kind, length of the payload
	minFrameSize = 64
	maxFrameSize = 1 << 18

	flagDirected = 1
	flagNamed    = 2
)

// The kinds of frame.
const (
	kindIDs = 1 + iota
	kindEdges
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	le         = binary.LittleEndian
)

// Header describes a file.
type Header struct {
	Directed bool
	// Named says that the file lists its ids. Otherwise vertex v has the id FirstID+v.
	Named                     bool
	Vertices, Tuples, FirstID int64
	FrameSize                 int
}

// FrameSize is a size that holds the longest id, and pads a small graph little.
func FrameSize(tuples int64, longestID int) int {
	least := max(minFrameSize, min(tuples, maxFrameSize), int64(prefixSize+longestID+1))
	return 1 << bits.Len64(uint64(least-1))
}

// edgeSize is the bytes of one edge.
func (h *Header) edgeSize() int {
	if h.Vertices > 1<<32 {
		return 16
	}
	return 8
}

func (h *Header) encode() []byte {
	var flags uint32
	if h.Directed {
		flags |= flagDirected
	}
	if h.Named {
		flags |= flagNamed
	}
	b := le.AppendUint32(le.AppendUint32([]byte(Magic), version), flags)
	for _, n := range []int64{h.Vertices, h.Tuples, h.FirstID, int64(h.FrameSize)} {
		b = le.AppendUint64(b, uint64(n))
	}
	b = le.AppendUint32(b, 0)
	return le.AppendUint32(b, crc32.Checksum(b, castagnoli))
}

// ReadHeader reads the start of a file.
func ReadHeader(b []byte) (Header, error) {
	switch {
	case !bytes.HasPrefix(b, []byte(Magic)):
		return Header{}, errors.New("is not in bfs-rma's binary format")
	case len(b) < HeaderSize:
		return Header{}, errors.New("is truncated: it ends inside its header")
	case le.Uint32(b[8:]) != version:
		return Header{}, fmt.Errorf("is in version %d of the binary format, and this program reads version %d", le.Uint32(b[8:]), version)
	case le.Uint32(b[52:]) != crc32.Checksum(b[:52], castagnoli):
		return Header{}, errors.New("is damaged: the checksum of its header is wrong")
	}
	flags, vertices, tuples, first, size := le.Uint32(b[12:]), le.Uint64(b[16:]), le.Uint64(b[24:]), le.Uint64(b[32:]), le.Uint64(b[40:])
	if flags&^(flagDirected|flagNamed) != 0 || vertices > pairs.MaxVertices || tuples>>62 != 0 || first > pairs.MaxVertices ||
		size < minFrameSize || size > maxFrameSize {
		return Header{}, errors.New("has a header with impossible values")
	}
	return Header{flags&flagDirected != 0, flags&flagNamed != 0, int64(vertices), int64(tuples), int64(first), int(size)}, nil
}

// checksum starts from the frame's index, so that frames cannot change places unnoticed.
func checksum(frame []byte, index int64) uint32 {
	return crc32.Update(uint32(index), castagnoli, frame[4:])
}
