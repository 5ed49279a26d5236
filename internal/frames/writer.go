package frames

import (
	"bytes"
	"io"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
)

// Writer writes one file: first its ids, if it is Named, then its edges.
type Writer struct {
	to     io.Writer
	header Header
	frame  []byte
	kind   uint32
	index  int64
}

// NewWriter writes the header.
func NewWriter(to io.Writer, h Header) (*Writer, error) {
	_, err := to.Write(h.encode())
	return &Writer{to: to, header: h, frame: make([]byte, prefixSize, h.FrameSize)}, err
}

// AppendEdges appends edges in the form that WriteEdges takes.
func (h *Header) AppendEdges(dst []byte, edges []edgelist.Edge) []byte {
	wide := h.edgeSize() == 16
	for _, e := range edges {
		if wide {
			dst = le.AppendUint64(le.AppendUint64(dst, uint64(e.From)), uint64(e.To))
		} else {
			dst = le.AppendUint64(dst, uint64(e.From)|uint64(e.To)<<32)
		}
	}
	return dst
}

// WriteIDs writes the next ids, each of which is followed by a line feed and fits a frame.
func (w *Writer) WriteIDs(text []byte) error {
	return w.write(kindIDs, text, func(b []byte) int { return bytes.LastIndexByte(b, '\n') + 1 })
}

// WriteEdges writes the next edges.
func (w *Writer) WriteEdges(data []byte) error {
	return w.write(kindEdges, data, func(b []byte) int { return len(b) - len(b)%w.header.edgeSize() })
}

// write spreads data over frames. whole tells how much of a prefix of data is whole items.
func (w *Writer) write(kind uint32, data []byte, whole func([]byte) int) error {
	for len(data) > 0 {
		n := whole(data[:min(len(data), w.header.FrameSize-len(w.frame))])
		if len(w.frame) == prefixSize && n == 0 {
			return io.ErrShortBuffer
		}
		if len(w.frame) > prefixSize && (n == 0 || kind != w.kind) {
			if err := w.flush(w.header.FrameSize); err != nil {
				return err
			}
			continue
		}
		w.kind, w.frame, data = kind, append(w.frame, data[:n]...), data[n:]
	}
	return nil
}

// flush writes the frame, padded to size.
func (w *Writer) flush(size int) error {
	frame := w.frame[:size]
	clear(frame[len(w.frame):])
	le.PutUint32(frame[4:], w.kind)
	le.PutUint32(frame[8:], uint32(len(w.frame)-prefixSize))
	le.PutUint32(frame, checksum(frame, w.index))
	w.frame, w.index = w.frame[:prefixSize], w.index+1
	_, err := w.to.Write(frame)
	return err
}

// Close writes the last frame, which is not padded.
func (w *Writer) Close() error {
	if len(w.frame) == prefixSize {
		return nil
	}
	return w.flush(len(w.frame))
}
