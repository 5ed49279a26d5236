package window

import (
	"fmt"
	"unsafe"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// A Run is Len consecutive elements of the part of Rank, from Offset on.
type Run = mpi.Span

// A Window is an array with a part on each rank of a communicator.
//
// Buffers may be reused as soon as a method returns, and no access allocates.
// An access out of range is an error, and no run of that call is carried out.
// The methods that take runs find their data back to back in one buffer, and
// cost much less than a call for each run.
type Window[T mpi.Number] struct {
	raw      *mpi.Win[T]
	rank     int
	shared   bool
	counters Counters
}

// Counters tells what one rank has done with a window, to its own part too.
// What went to other ranks is also in [mpi.Comm.Traffic].
type Counters struct {
	// Puts, Gets, Accumulates and FetchAndOps count runs that were not empty.
	Puts, Gets, Accumulates, FetchAndOps int64
	// Bytes is the size of their data, fetched values included.
	Bytes int64
	// MPICalls is how many of those operations were handed to MPI: all or none, by the transport.
	MPICalls int64
}

// New makes a window with length zeroed elements on this rank. It is
// collective, with the same transport everywhere; lengths may differ, and be 0.
func New[T mpi.Number](c *mpi.Comm, length int, t Transport) (*Window[T], error) {
	var err error
	if t > MPI {
		err = fmt.Errorf("window: unknown %v", t)
	}
	if err := c.Agree(err); err != nil {
		return nil, err
	}
	raw, err := mpi.NewWin[T](c, length, sharings[t])
	if err != nil {
		return nil, err
	}
	return &Window[T]{raw: raw, rank: c.Rank(), shared: raw.Shared()}, nil
}

// Local is this rank's part. It shows others' writes, and they see stores to
// it, after the next [Window.Sync]. It must not be used after [Window.Free].
func (w *Window[T]) Local() []T { return w.raw.Part(w.rank) }

// Len is the length of a rank's part, or 0 if there is no such rank. It does not communicate.
func (w *Window[T]) Len(rank int) int { return w.raw.Len(rank) }

// Transport is the transport in use, never Auto. It is the same on all ranks.
func (w *Window[T]) Transport() Transport {
	if w.shared {
		return Shared
	}
	return MPI
}

// Counters gives this rank's totals so far.
func (w *Window[T]) Counters() Counters { return w.counters }

// Put writes src to a rank's part, from offset on. It has arrived after [Window.Flush].
func (w *Window[T]) Put(rank, offset int, src []T) error {
	return w.PutRuns([]Run{{Rank: rank, Offset: offset, Len: len(src)}}, src)
}

// Get fills dst from a rank's part, from offset on. It is complete on return.
func (w *Window[T]) Get(rank, offset int, dst []T) error {
	return w.GetRuns([]Run{{Rank: rank, Offset: offset, Len: len(dst)}}, dst)
}

// Accumulate combines src into a rank's part, from offset on, each element
// atomically. It has arrived after [Window.Flush].
func (w *Window[T]) Accumulate(rank, offset int, op mpi.Op, src []T) error {
	return w.AccumulateRuns([]Run{{Rank: rank, Offset: offset, Len: len(src)}}, op, src)
}

// FetchAndOp atomically combines v into one element and returns the value that
// it found there. It is complete on return.
func (w *Window[T]) FetchAndOp(rank, offset int, op mpi.Op, v T) (T, error) {
	values := [2]T{v}
	err := w.FetchAndOpRuns([]Run{{Rank: rank, Offset: offset, Len: 1}}, op, values[:1], values[1:])
	return values[1], err
}

// PutRuns is [Window.Put] for several runs.
func (w *Window[T]) PutRuns(runs []Run, src []T) error {
	if w.shared {
		return w.count(&w.counters.Puts, runs, len(src), w.store(runs, src))
	}
	return w.count(&w.counters.Puts, runs, len(src), w.raw.Put(runs, src))
}

// GetRuns is [Window.Get] for several runs.
func (w *Window[T]) GetRuns(runs []Run, dst []T) error {
	if w.shared {
		return w.count(&w.counters.Gets, runs, len(dst), w.load(runs, dst))
	}
	return w.count(&w.counters.Gets, runs, len(dst), w.raw.Get(runs, dst))
}

// AccumulateRuns is [Window.Accumulate] for several runs, which may overlap.
func (w *Window[T]) AccumulateRuns(runs []Run, op mpi.Op, src []T) error {
	if w.shared {
		return w.count(&w.counters.Accumulates, runs, len(src), w.update(runs, op, src, nil))
	}
	return w.count(&w.counters.Accumulates, runs, len(src), w.raw.Accumulate(runs, op, src))
}

// FetchAndOpRuns is [Window.FetchAndOp] for each element of several runs, which
// may overlap. fetched is as long as src, and apart from it.
func (w *Window[T]) FetchAndOpRuns(runs []Run, op mpi.Op, src, fetched []T) error {
	if fetched == nil {
		fetched = []T{} // too short, where nil would mean not to fetch
	}
	if w.shared {
		return w.count(&w.counters.FetchAndOps, runs, 2*len(src), w.update(runs, op, src, fetched))
	}
	return w.count(&w.counters.FetchAndOps, runs, 2*len(src), w.raw.GetAccumulate(runs, op, src, fetched))
}

// count records an operation unless it ended in err, which it passes on.
func (w *Window[T]) count(counter *int64, runs []Run, elements int, err error) error {
	if err != nil {
		return err
	}
	var n int64
	for _, run := range runs {
		n += int64(min(run.Len, 1))
	}
	*counter += n
	if !w.shared {
		w.counters.MPICalls += n
	}
	var zero T
	w.counters.Bytes += int64(elements) * int64(unsafe.Sizeof(zero))
	return nil
}

// Flush returns once this rank's operations are complete at their targets, so
// that its later operations come after them. It is not collective.
func (w *Window[T]) Flush() error {
	if w.shared {
		fence()
	}
	return w.raw.Flush()
}

// FlushLocal sends this rank's operations on their way, without the round trip of [Window.Flush]. They arrive in any
// order, and unless the MPI has [mpi.Library.EagerPuts], perhaps not before the next Flush. It is not collective.
func (w *Window[T]) FlushLocal() error { return w.raw.FlushLocal() }

// Await calls ready until it reports true. Between its calls, other ranks' writes appear in [Window.Local], in any
// order and a byte at a time. It is not collective, and ready must not communicate.
func (w *Window[T]) Await(ready func() bool) error { return w.raw.Await(ready) }

// Sync ends a phase: all ranks' operations and local stores before it are
// visible to all ranks after it. It is collective.
func (w *Window[T]) Sync() error { return w.raw.Sync() }

// Free gives up the window. Every rank must call it, but it does not wait for
// the others, so it is safe to defer. Later operations fail; freeing twice does nothing.
func (w *Window[T]) Free() error { return w.raw.Free() }
