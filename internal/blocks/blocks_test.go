package blocks

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// The long line is more than a range reads ahead.
var text = "a\r\n\r\nbb\rccc\n\n\r\r" + strings.Repeat("d", 2500) + "\r\ne\r\nlast"

// checkBlocks wants the whole text, cut only between lines.
func checkBlocks(t *testing.T, size int, got []string) {
	t.Helper()
	at := 0
	for _, block := range got {
		at += len(block)
		if at > 0 && at < len(text) && (!strings.ContainsAny(text[at-1:at], "\r\n") || text[at-1:at+1] == "\r\n") {
			t.Errorf("size %d: a block ends inside a line, at byte %d", size, at)
		}
	}
	if strings.Join(got, "") != text {
		t.Errorf("size %d: the blocks are %q", size, got)
	}
}

func sizes() (all []int) {
	for size := 1; size < len(text)+2; size += 1 + size/40*7 {
		all = append(all, size)
	}
	return append(all, len(text)-1, len(text), len(text)+1)
}

func TestRangesAreWholeLines(t *testing.T) {
	const header = "skipped\n"
	for _, size := range sizes() {
		r := Ranges{File: strings.NewReader(header + text), Start: int64(len(header)), End: int64(len(header + text)), Size: size}
		var got []string
		var buffer []byte
		next := r.Start
		for i := range r.Len() {
			data, offset, err := r.Read(&buffer, i)
			if err != nil || len(data) > 0 && offset != next {
				t.Fatalf("size %d: block %d is at %d, %v; want %d", size, i, offset, err, next)
			}
			got, next = append(got, string(data)), next+int64(len(data))
		}
		checkBlocks(t, size, got)
	}
}

func TestCutterGivesWholeLines(t *testing.T) {
	for _, size := range sizes() {
		c := Cutter{From: iotest.HalfReader(strings.NewReader(text)), Size: size, Whole: lines.Whole}
		var got []string
		data, err := c.Next(nil)
		for ; err == nil; data, err = c.Next(data) {
			got = append(got, string(data))
		}
		if !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
		checkBlocks(t, size, got)
	}
}

func TestFileThatShrinks(t *testing.T) {
	r := Ranges{File: strings.NewReader("1 2\n"), End: 8, Size: 8}
	if _, _, err := r.Read(new([]byte), 0); err == nil {
		t.Error("half a file passes for the whole")
	}
}

// endless is one line without end.
type endless struct{}

func (endless) Read(p []byte) (int, error)            { return len(p), nil }
func (endless) ReadAt(p []byte, _ int64) (int, error) { return len(p), nil }

func TestEndlessLineIsRefused(t *testing.T) {
	maxLine = 1 << 16
	defer func() { maxLine = lines.MaxLength }()
	r := Ranges{File: endless{}, End: 1 << 40, Size: 100}
	if _, _, err := r.Read(new([]byte), 0); !errors.Is(err, lines.ErrTooLong) {
		t.Errorf("a range gives %v", err)
	}
	c := Cutter{From: endless{}, Size: 100, Whole: func([]byte) int { return 0 }}
	if _, err := c.Next(nil); !errors.Is(err, lines.ErrTooLong) {
		t.Errorf("a stream gives %v", err)
	}
}
