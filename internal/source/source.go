// Package source opens a file, a pipe or standard input, and takes off its compression, archive and text encoding.
package source

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// headSize is how much of a file is looked at to recognise it. More costs time before the ranks can start.
const headSize = 1 << 20

// File is an opened source. Its content is UTF-8 text without a byte-order mark, unless Binary is set.
type File struct {
	// Name is the last part of the path, less the suffixes of compression, or the name inside an archive.
	Name string
	// Head is the start of the content, and Whole says that it is all of it.
	Head  []byte
	Whole bool
	// Binary says that the content is not text.
	Binary bool
	// Size is the length of a regular file as it is stored, and otherwise 0.
	Size int64
	// Plain says that the content is the bytes of a regular file from Start on, so any part of it can be read.
	Plain bool
	Start int64

	rest    io.Reader
	raw     counter
	closers []io.Closer
}

// Label is how messages name the source at path.
func Label(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

// Open opens path. An empty encoding is recognised from the content.
func Open(path, encoding string) (*File, error) {
	f, err := open(path, "", encoding)
	if only, ok := errors.AsType[onlyMemberError](err); ok {
		return open(path, string(only), encoding)
	}
	return f, err
}

func open(path, member, encoding string) (*File, error) {
	f := &File{Name: filepath.Base(path)}
	err := f.openRaw(path)
	if err == nil {
		err = f.unwrap(member)
	}
	if err == nil {
		err = f.decode(encoding)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) openRaw(path string) error {
	if path == Stdin {
		f.raw.from = os.Stdin
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return Cause(err)
	}
	f.raw.from, f.closers = file, append(f.closers, file)
	info, err := file.Stat()
	switch {
	case err != nil:
		return Cause(err)
	case info.IsDir():
		return errors.New("is a directory: name the files in it")
	case info.Mode().IsRegular():
		f.Size, f.Plain = info.Size(), info.Size() > 0
	}
	return nil
}

// Cause is err without the operation and path that package os puts before it.
func Cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// unwrap takes off layers of compression and archive until the content shows.
func (f *File) unwrap(member string) error {
	const maxLayers, magicSize = 4, 512
	f.rest = &f.raw
	for range maxLayers {
		layer := bufio.NewReaderSize(f.rest, 1<<16)
		magic, err := layer.Peek(magicSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return Cause(err)
		}
		if isTar(magic) {
			f.rest, err = f.enter(layer, member)
		} else {
			f.rest, err = f.decompress(layer, magic)
		}
		if err != nil {
			return err
		}
		if f.rest == io.Reader(layer) {
			return f.Extend()
		}
		f.Plain = false
	}
	return fmt.Errorf("is wrapped in %d or more layers of compression", maxLayers)
}

// Extend doubles Head, as far as there is content.
func (f *File) Extend() error {
	more := int64(max(len(f.Head), headSize))
	expected := max(len(f.Head), int(min(f.Size, more))) + bytes.MinRead
	head := bytes.NewBuffer(append(hugemem.Aligned[byte](len(f.Head) + expected)[:0], f.Head...))
	n, err := head.ReadFrom(io.LimitReader(f.rest, more))
	f.Head, f.Whole = head.Bytes(), n < more
	return Cause(err)
}

// Content reads the content from the given offset within Head. It may be called once.
func (f *File) Content(offset int) io.Reader {
	if f.Whole {
		return bytes.NewReader(f.Head[offset:]) // A terminal would wait for a second end of input.
	}
	return io.MultiReader(bytes.NewReader(f.Head[offset:]), f.rest)
}

// Consumed is how many of the stored bytes have been read. Any goroutine may call it.
func (f *File) Consumed() int64 { return f.raw.count.Load() }

// Close releases the file.
func (f *File) Close() {
	for _, c := range slices.Backward(f.closers) {
		_ = c.Close() // It was only read.
	}
}

type counter struct {
	from  io.Reader
	count atomic.Int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.from.Read(p)
	c.count.Add(int64(n))
	return n, err
}
