// Package blocks cuts a file into blocks of whole lines or whole records, which can be parsed side by side.
package blocks

import (
	"errors"
	"io"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// slack is how far past its end a range is read at first, in the hope that its last line ends there.
const slack = 1 << 10

// maxLine is a variable so that a test need not fill it.
var maxLine = lines.MaxLength

var errShrunk = errors.New("became shorter while it was being read")

// Ranges are the blocks of the bytes from Start to End of a file. Goroutines may share it.
//
// Block i is the lines that start in the i-th range of Size bytes. So it can be found without reading the others.
type Ranges struct {
	File       io.ReaderAt
	Start, End int64
	Size       int
	// Records says that the file has no lines, and that Size is a multiple of its records' length.
	Records bool
}

// Len is the number of blocks.
func (r *Ranges) Len() int64 { return (r.End - r.Start + int64(r.Size) - 1) / int64(r.Size) }

// Read reads block i into buffer, which it grows as needed. offset is where the block starts in the file.
func (r *Ranges) Read(buffer *[]byte, i int64) (data []byte, offset int64, err error) {
	lo := r.Start + i*int64(r.Size)
	hi := min(lo+int64(r.Size), r.End)
	*buffer = (*buffer)[:0]
	if r.Records {
		err = r.extend(buffer, lo, int(hi-lo))
		return *buffer, lo, err
	}
	if i > 0 {
		lo-- // The byte before the range tells whether a line starts with it.
	}
	start, length := 0, int(hi-lo)
	if err := r.extend(buffer, lo, length+slack); err != nil {
		return nil, 0, err
	}
	if i > 0 {
		start = lines.After(*buffer, lines.End(*buffer, 0))
	}
	if start >= length {
		return nil, hi, nil
	}
	for end := length - 1; ; {
		end = lines.End(*buffer, end)
		if end-length > maxLine {
			data = (*buffer)[start:length]
			return data, 0, &lines.Error{Offset: lines.Whole(data), Err: lines.ErrTooLong}
		}
		if end+1 < len(*buffer) || lo+int64(len(*buffer)) == r.End { // A CR may have an LF after it.
			return (*buffer)[start:lines.After(*buffer, end)], lo + int64(start), nil
		}
		if err := r.extend(buffer, lo, len(*buffer)-length); err != nil {
			return nil, 0, err
		}
	}
}

// extend adds up to n bytes to a buffer that holds the file from offset on.
func (r *Ranges) extend(buffer *[]byte, offset int64, n int) error {
	have := len(*buffer)
	offset += int64(have)
	n = int(min(int64(n), r.End-offset))
	*buffer = slices.Grow(*buffer, n)[:have+n]
	got, err := r.File.ReadAt((*buffer)[have:], offset)
	switch {
	case got == n:
		return nil
	case errors.Is(err, io.EOF):
		return errShrunk
	}
	return err
}
