package frames

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/ids"
)

// Run is some whole frames of a file.
type Run struct {
	Data []byte
	// Offset is where they start in the file.
	Offset int64
}

// Summary is what a [Run] holds, but for the edges themselves.
type Summary struct {
	// Names are the ids, each followed by a line feed.
	Names []byte
	Edges int64
	// Digest is the sum of the checksums. It tells whether a run that is read again is still the same.
	Digest uint32
}

// Verify checks all of a run. It puts the names into room if they fit.
func (h *Header) Verify(r Run, room []byte) (s Summary, err error) {
	s.Names = room[:0]
	s.Digest, err = h.walk(r, func(kind uint32, payload []byte) error {
		switch {
		case kind == kindEdges && len(payload)%h.edgeSize() == 0:
			s.Edges += int64(len(payload) / h.edgeSize())
			return h.checkEdges(payload)
		case kind == kindIDs && h.Named:
			s.Names = append(s.Names, payload...)
			return checkIDs(payload)
		}
		return errors.New("has content of an unknown kind or length")
	})
	return s, err
}

// AppendRun appends the edges of a run for which Verify gave this digest.
func (h *Header) AppendRun(dst []edgelist.Edge, r Run, digest uint32) ([]edgelist.Edge, error) {
	found, err := h.walk(r, func(kind uint32, payload []byte) error {
		if kind == kindEdges {
			dst = h.appendPayload(dst, payload)
		}
		return nil
	})
	if err == nil && found != digest {
		err = errors.New("has other content than before")
	}
	return dst, err
}

// walk visits each frame whose checksum is right, up to the first that is not.
func (h *Header) walk(r Run, visit func(kind uint32, payload []byte) error) (digest uint32, err error) {
	index := (r.Offset - HeaderSize) / int64(h.FrameSize)
	for frame := range slices.Chunk(r.Data, h.FrameSize) {
		fits := len(frame) >= prefixSize && int64(le.Uint32(frame[8:])) <= int64(len(frame)-prefixSize)
		switch {
		case fits && le.Uint32(frame) == checksum(frame, index):
			err = visit(le.Uint32(frame[4:]), frame[prefixSize:prefixSize+le.Uint32(frame[8:])])
		case len(frame) < h.FrameSize:
			err = errors.New("is truncated or damaged at its end")
		default:
			err = errors.New("is damaged: a checksum is wrong")
		}
		if err != nil {
			return 0, fmt.Errorf("%w, in the frame at byte %d", err, HeaderSize+index*int64(h.FrameSize))
		}
		digest, index = digest+le.Uint32(frame), index+1
	}
	return digest, nil
}

func checkIDs(payload []byte) error {
	for line := range bytes.Lines(payload) {
		id := line[:len(line)-1]
		if line[len(id)] != '\n' || ids.Check(id) != nil {
			return errors.New("has an impossible id")
		}
	}
	return nil
}

func (h *Header) checkEdges(payload []byte) error {
	var from, to uint64 // Two maxima halve the chain of dependent instructions.
	if h.edgeSize() == 8 {
		for at := 0; at+8 <= len(payload); at += 8 {
			edge := le.Uint64(payload[at : at+8])
			from, to = max(from, edge<<32), max(to, edge)
		}
		from, to = from>>32, to>>32
	} else {
		for edge := range slices.Chunk(payload, 16) {
			from, to = max(from, le.Uint64(edge)), max(to, le.Uint64(edge[8:]))
		}
	}
	if len(payload) > 0 && max(from, to) >= uint64(h.Vertices) {
		return fmt.Errorf("has an edge at vertex %d of %d", max(from, to), h.Vertices)
	}
	return nil
}

func (h *Header) appendPayload(dst []edgelist.Edge, payload []byte) []edgelist.Edge {
	start, n := len(dst), len(payload)/h.edgeSize()
	dst = slices.Grow(dst, n)[:start+n]
	edges := dst[start:]
	if h.edgeSize() == 16 {
		for i := range edges {
			edges[i] = edgelist.Edge{From: int64(le.Uint64(payload[16*i:])), To: int64(le.Uint64(payload[16*i+8:]))}
		}
		return dst
	}
	for i := range edges {
		edge := le.Uint64(payload[8*i : 8*i+8])
		edges[i] = edgelist.Edge{From: int64(uint32(edge)), To: int64(edge >> 32)}
	}
	return dst
}
