package output

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// sink is a file that all ranks write through rank 0. Its methods are collective.
type sink struct {
	comm      *mpi.Comm
	exchanger *mpi.Exchanger[byte]
	// to is the file on rank 0, and discards elsewhere.
	to io.Writer
}

// stream replaces the file at path with what write writes.
func stream(in *input.Graph, path string, write func(*sink) error) (err error) {
	c := in.Comm()
	s := &sink{comm: c, exchanger: mpi.NewExchanger[byte](c), to: io.Discard}
	var f *file
	var unfinished string
	if c.Rank() == 0 {
		if f, err = create(path, in.Files); err == nil {
			defer f.discard()
			if s.to = f; f.pending != nil {
				unfinished, err = filepath.Abs(f.pending.Name())
			}
		}
	}
	if err = c.Agree(err); err != nil {
		return err
	}
	// If rank 0 is killed outright, another rank may live long enough to clean up.
	names, err := s.exchanger.Exchange(slices.Repeat([][]byte{[]byte(unfinished)}, c.Size()))
	if err != nil {
		return err
	}
	if unfinished = string(names[0]); unfinished != "" {
		defer mpi.OnAbort(func() { _ = os.Remove(unfinished) })()
	}
	if err = write(s); err == nil && f != nil {
		err = f.commit()
	}
	return c.Agree(err)
}

// print writes text, which all ranks give, once.
func (s *sink) print(text string) error {
	_, err := io.WriteString(s.to, text)
	return s.comm.Agree(err)
}

// write writes each rank's data, in order of rank.
func (s *sink) write(data []byte) error {
	out := make([][]byte, s.comm.Size())
	out[0] = data
	in, err := s.exchanger.Exchange(out)
	for _, data := range in {
		if err == nil && len(data) > 0 {
			_, err = s.to.Write(data)
		}
	}
	return s.comm.Agree(err)
}

// inTurn writes all batches of rank 0, then all of rank 1, and so on. Every rank calls batch for each, so it may be
// collective; i is -1 when the batch is another rank's.
func (s *sink) inTurn(batches int, batch func(dst []byte, i int) ([]byte, error)) error {
	counts := make([]int64, s.comm.Size())
	if err := mpi.Allgather(s.comm, []int64{int64(batches)}, counts); err != nil {
		return err
	}
	var data []byte
	for rank, count := range counts {
		for i := range int(count) {
			if rank != s.comm.Rank() {
				i = -1
			}
			var err error
			if data, err = batch(data[:0], i); err != nil {
				return err
			}
			if err := s.write(data); err != nil {
				return err
			}
		}
	}
	return nil
}
