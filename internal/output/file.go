// Package output writes results and converted graphs, and reads results back. Rank 0 writes a batch at a time, so no
// rank holds a whole result. A file appears whole or not at all, and never in the place of an input.
//
// The path - is standard output, and a path that ends in .gz or .zst is compressed.
// Functions that take a communicator or a graph are collective, and their errors are agreed.
package output

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/internal/terminal"
	"github.com/bfs-rma/bfs-rma/mpi"
)

const stdout = "-"

// Check refuses a path that cannot be written, so that this shows before the work and not after it.
func Check(c *mpi.Comm, path string, inputs []string) error {
	var err error
	if c.Rank() == 0 {
		var d destination
		if d, err = resolve(path, inputs); err == nil && !d.direct {
			var f *file
			if f, err = create(path, inputs); err == nil {
				f.discard()
			}
		}
	}
	return c.Agree(err)
}

// WriteFile replaces the file at path with what write writes, unless that fails. It is not collective.
func WriteFile(path string, inputs []string, write func(io.Writer) error) error {
	f, err := create(path, inputs)
	if err != nil {
		return err
	}
	defer f.discard()
	if err := write(f); err != nil {
		return err
	}
	return f.commit()
}

// extension is that of the content, in lower case.
func extension(path string) string {
	path, _ = source.SplitCompression(path)
	return strings.ToLower(filepath.Ext(path))
}

// destination is where a path leads.
type destination struct {
	path string
	// direct says that it is a stream or a device, which cannot be replaced.
	direct bool
}

func resolve(path string, inputs []string) (destination, error) {
	refuse := func(cause error) (destination, error) { return destination{}, fault.Input(cannotWrite(path, cause)) }
	if _, suffix := source.SplitCompression(strings.ToLower(path)); suffix == ".bz2" || suffix == ".tgz" {
		return refuse(fmt.Errorf("%s is read but not written: use .gz or .zst", suffix))
	}
	out, _ := os.Stdout.Stat() // Nil is the same as no file.
	info, err := os.Stat(path)
	if path == stdout {
		info, err = os.Stdout.Stat()
	}
	switch {
	case path == "" || os.IsPathSeparator(path[len(path)-1]):
		return refuse(errors.New("it is not the name of a file"))
	case errors.Is(err, fs.ErrNotExist):
		return destination{path: followLinks(path)}, nil
	case err != nil:
		return refuse(err)
	case info.IsDir():
		return refuse(errors.New("it is a directory"))
	case info.Mode().IsRegular() && isInput(info, inputs):
		return refuse(errors.New("it is an input, and inputs are never overwritten"))
	case os.SameFile(info, out):
		return destination{stdout, true}, nil
	case !info.Mode().IsRegular():
		return destination{path, true}, nil
	}
	// Renaming would get past a file's write protection.
	probe, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return refuse(err)
	}
	return destination{path: followLinks(path)}, probe.Close()
}

// followLinks finds the file that a symbolic link stands for, whether it exists or not.
func followLinks(path string) string {
	const maxLinks = 40
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(target) {
			target = filepath.Join(dir, target)
		}
		path = target
	}
	return path
}

func isInput(info fs.FileInfo, inputs []string) bool {
	for _, path := range inputs {
		if input, err := os.Stat(path); err == nil && os.SameFile(info, input) {
			return true
		}
	}
	input, err := os.Stdin.Stat()
	return err == nil && os.SameFile(info, input)
}

func cannotWrite(path string, cause error) error {
	if cause == nil {
		return nil
	}
	if path == stdout {
		path = "standard output"
	}
	return fmt.Errorf("cannot write %s: %w", path, source.Cause(cause))
}

// file is an output on its way.
type file struct {
	path       string
	buffer     *bufio.Writer
	compressor io.WriteCloser // or nil
	device     *os.File       // or nil

	mu      sync.Mutex // an abort may come on any goroutine
	pending pendingFile
	aborted bool
	forget  func()
}

func create(path string, inputs []string) (*file, error) {
	d, err := resolve(path, inputs)
	if err != nil {
		return nil, err
	}
	f := &file{path: path}
	f.forget = mpi.OnAbort(f.abort)
	to, err := f.open(d)
	if err == nil {
		to, err = f.compress(to)
	}
	if err != nil {
		f.discard()
		return nil, fault.Input(cannotWrite(path, err))
	}
	f.buffer = bufio.NewWriterSize(to, 1<<16)
	return f, nil
}

func (f *file) open(d destination) (to io.Writer, err error) {
	if d.path == stdout && d.direct {
		return terminal.Stdout(), nil
	}
	if d.direct {
		f.device, err = os.OpenFile(d.path, os.O_WRONLY, 0)
		return f.device, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.aborted {
		return nil, errors.New("the job is ending")
	}
	f.pending, err = newPendingFile(d.path)
	return f.pending, err
}

func (f *file) compress(to io.Writer) (_ io.Writer, err error) {
	switch _, suffix := source.SplitCompression(strings.ToLower(f.path)); suffix {
	case "":
		return to, nil
	case ".gz":
		f.compressor = gzip.NewWriter(to)
	default:
		f.compressor, err = zstd.NewWriter(to, zstd.WithEncoderConcurrency(1))
	}
	return f.compressor, err
}

func (f *file) Write(p []byte) (int, error) {
	n, err := f.buffer.Write(p)
	return n, cannotWrite(f.path, err)
}

// commit puts the file in its place.
func (f *file) commit() error {
	err := f.buffer.Flush()
	if f.compressor != nil {
		err = cmp.Or(err, f.compressor.Close())
	}
	if f.pending != nil && err == nil {
		err = f.pending.CloseAtomicallyReplace()
	}
	return cannotWrite(f.path, err)
}

// discard removes the file unless it was committed.
func (f *file) discard() {
	if f.pending != nil {
		_ = f.pending.Cleanup() // The error that led here says more.
	}
	if f.device != nil {
		_ = f.device.Close() // Nothing is buffered in it.
	}
	f.forget()
}

func (f *file) abort() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.aborted = true; f.pending != nil && f.pending.Name() != "" {
		_ = os.Remove(f.pending.Name()) // Nobody is left to tell.
	}
}
