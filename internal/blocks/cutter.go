package blocks

import (
	"bytes"
	"io"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// Cutter cuts a stream into blocks of about Size bytes. One goroutine uses it at a time.
type Cutter struct {
	From io.Reader
	Size int
	// Whole is how much of some data is complete although more follows.
	Whole func(data []byte) int

	rest  []byte
	ended bool
}

// Next reads the next block into buffer, or into a larger one. After the last block the error is [io.EOF].
func (c *Cutter) Next(buffer []byte) ([]byte, error) {
	if c.ended {
		return nil, io.EOF
	}
	block := bytes.NewBuffer(append(buffer[:0], c.rest...))
	for more := c.Size; ; more = max(min(block.Len(), maxLine-block.Len()), c.Size) {
		block.Grow(more + bytes.MinRead)
		n, err := block.ReadFrom(io.LimitReader(c.From, int64(more)))
		data := block.Bytes()
		if c.ended = err != nil || n < int64(more); c.ended {
			return data, err
		}
		if whole := c.Whole(data); whole > 0 {
			c.rest = append(c.rest[:0], data[whole:]...)
			return data[:whole], nil
		}
		if c.ended = len(data) > maxLine+1; c.ended {
			return nil, &lines.Error{Err: lines.ErrTooLong}
		}
	}
}
