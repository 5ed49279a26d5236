package mpi

/*
#include "binding.h"
#cgo noescape rma_transfer
#cgo nocallback rma_transfer
#cgo nocallback rma_win_flush
#cgo nocallback rma_win_sync
#cgo nocallback rma_win_refresh
#cgo noescape rma_flag_barrier
#cgo nocallback rma_flag_barrier
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"unsafe"
)

var errFreedWin = errors.New("mpi: the window has been freed")

// spinsBetweenYields is how often a rank with a CPU of its own looks at a flag
// before it serves MPI and yields. More keeps short waits out of the kernel;
// fewer serves other windows sooner.
const spinsBetweenYields = 256

// A Span is Len consecutive elements of one rank's part of a window, from Offset on.
type Span struct {
	Rank, Offset, Len int
}

// A Win is an MPI window in one passive-target epoch that lasts all its life.
// It is the ground that package window stands on, and may change with it.
// Programs should use that package.
//
// The data of an operation's spans lies back to back in its buffer, which may
// be reused on return. An operation with a bad span moves nothing.
type Win[T Number] struct {
	comm    *Comm
	handle  C.handle
	freed   bool
	lengths []int
	parts   [][]T         // by rank, where this rank can address them
	flags   []C.uintptr_t // by rank, the addresses of a shared window's barrier flags
	own     []byte        // the window's memory, if it is not MPI's

	unflushed targets
	staging   []byte // outside Go's heap, so that MPI may keep reading it after a call
	staged    int
	lent      runtime.Pinner // the buffers of started operations
}

// targets is a set of ranks, as far as a flush cares: none, a given one, or many.
type targets C.int

func (t targets) with(other targets) targets {
	if t == C.NO_TARGET || t == other {
		return other
	}
	return C.MANY_TARGETS
}

// Len is the number of elements in a rank's part, or 0 if there is no such rank.
func (w *Win[T]) Len(rank int) int {
	if w.freed || rank < 0 || rank >= len(w.lengths) {
		return 0
	}
	return w.lengths[rank]
}

// Shared reports whether all parts lie in memory that every rank can address.
func (w *Win[T]) Shared() bool { return w.flags != nil }

// Part is the memory of a rank's part: always this rank's, and the others' if
// the window is shared. It must not be used after [Win.Free].
func (w *Win[T]) Part(rank int) []T {
	if w.Len(rank) == 0 {
		return nil
	}
	return w.parts[rank]
}

// Admit checks an access that the caller makes through [Win.Part], as the
// operations check theirs, and counts it in [Comm.Traffic]. op is Replace for a
// plain copy. fetched is nil unless old values come back for those in data.
func (w *Win[T]) Admit(spans []Span, op Op, data, fetched []T) error {
	_, err := w.admit(spans, op, data, fetched)
	return err
}

func (w *Win[T]) admit(spans []Span, op Op, data, fetched []T) (targets, error) {
	if w.freed {
		return 0, errFreedWin
	}
	if err := op.check(datatypeOf[T]()); err != nil {
		return 0, err
	}
	if err := w.checkSpans(spans, len(data)); err != nil {
		return 0, err
	}
	bytesEach := sizeOf[T]()
	if fetched != nil {
		if len(fetched) != len(data) {
			return 0, fmt.Errorf("mpi: room for %d fetched values, but %d operands", len(fetched), len(data))
		}
		if overlap(data, fetched) {
			return 0, errOverlap
		}
		bytesEach *= 2
	}
	reached := targets(C.NO_TARGET)
	for _, s := range spans {
		if s.Len > 0 {
			w.comm.count(s.Rank, s.Len*bytesEach)
			reached = reached.with(targets(s.Rank))
		}
	}
	return reached, nil
}

func (w *Win[T]) checkSpans(spans []Span, buffer int) error {
	total := 0
	for _, s := range spans {
		if uint(s.Rank) >= uint(len(w.lengths)) {
			return w.comm.checkRank(s.Rank)
		}
		if s.Offset < 0 || s.Len < 0 || s.Len > w.lengths[s.Rank]-s.Offset {
			return fmt.Errorf("mpi: %d elements at offset %d are out of range: rank %d has %d in the window",
				s.Len, s.Offset, s.Rank, w.lengths[s.Rank])
		}
		total += s.Len
	}
	if total != buffer {
		return fmt.Errorf("mpi: the access covers %d elements, but its buffer has %d", total, buffer)
	}
	return nil
}

// Put writes src to the spans. It is complete after [Win.Flush].
func (w *Win[T]) Put(spans []Span, src []T) error {
	return w.write(callPut, C.RMA_PUT, spans, Replace, src)
}

// Accumulate combines src into the spans, each element atomically. It is complete after [Win.Flush].
func (w *Win[T]) Accumulate(spans []Span, op Op, src []T) error {
	return w.write(callAccumulate, C.RMA_ACCUMULATE, spans, op, src)
}

// Get reads the spans into dst. It is complete on return.
func (w *Win[T]) Get(spans []Span, dst []T) error {
	return w.read(callGet, C.RMA_GET, spans, Replace, dst, nil)
}

// GetAccumulate is [Win.Accumulate] that also fills fetched with the values
// that it found. It is complete on return.
func (w *Win[T]) GetAccumulate(spans []Span, op Op, src, fetched []T) error {
	if fetched == nil {
		fetched = []T{}
	}
	return w.read(callGetAccumulate, C.RMA_GET_ACCUMULATE, spans, op, src, fetched)
}

// write leaves a short transfer to MPI in a copy. It can then travel in one
// packet with the flush that follows, where waiting for it would send two.
func (w *Win[T]) write(k call, kind C.int, spans []Span, op Op, src []T) error {
	reached, err := w.admit(spans, op, src, nil)
	if err != nil || len(src) == 0 {
		return err
	}
	w.unflushed = w.unflushed.with(reached)
	bytes := asBytes(src)
	if len(bytes) > len(w.staging)-w.staged {
		return w.transfer(k, kind, spans, op, address(src), nil, reached, C.COMPLETE_LOCAL)
	}
	copied := w.staging[w.staged:]
	w.staged += copy(copied, bytes)
	return w.transfer(k, kind, spans, op, address(copied), nil, reached, C.COMPLETE_NONE)
}

func (w *Win[T]) read(k call, kind C.int, spans []Span, op Op, data, fetched []T) error {
	reached, err := w.admit(spans, op, data, fetched)
	if err != nil || len(data) == 0 {
		return err
	}
	return w.transfer(k, kind, spans, op, address(data), address(fetched), reached, C.COMPLETE_REMOTE)
}

func (w *Win[T]) transfer(k call, kind C.int, spans []Span, op Op, data, fetched *C.char, reached targets, complete C.int) error {
	first := (*C.span)(unsafe.Pointer(&spans[0]))
	k.begin()
	return k.end(C.rma_transfer(w.handle, kind, C.int(op), datatypeOf[T](), first, C.intptr_t(len(spans)),
		data, fetched, C.intptr_t(maxCountFor[T](op)), C.int(reached), complete))
}

// Flush returns once this rank's operations are complete at their targets.
func (w *Win[T]) Flush() error {
	if w.freed {
		return errFreedWin
	}
	if w.unflushed == C.NO_TARGET {
		return nil
	}
	defer w.lent.Unpin()
	callFlush.begin()
	return callFlush.end(C.rma_win_flush(w.handle, w.takeUnflushed(), C.COMPLETE_REMOTE))
}

// FlushLocal returns once this rank's operations have left it.
func (w *Win[T]) FlushLocal() error {
	if w.freed {
		return errFreedWin
	}
	w.staged = 0
	callFlush.begin()
	return callFlush.end(C.rma_win_flush(w.handle, C.int(w.unflushed), C.COMPLETE_LOCAL))
}

// Await serves other ranks' operations until ready, which looks at this rank's part, reports true.
func (w *Win[T]) Await(ready func() bool) error {
	if w.freed {
		return errFreedWin
	}
	job, code, yield := w.comm.job, C.int(C.MPI_SUCCESS), C.int(0)
	if job.cpus.crowded {
		yield = 1
	}
	callAwait.begin()
	for code == C.MPI_SUCCESS && !ready() {
		code = C.rma_win_refresh(w.handle, job.control.handle, yield)
	}
	return callAwait.end(code)
}

func (w *Win[T]) takeUnflushed() C.int {
	unflushed := w.unflushed
	w.unflushed, w.staged = C.NO_TARGET, 0
	return C.int(unflushed)
}

// Sync makes every rank's operations and stores so far visible to all. It is collective.
func (w *Win[T]) Sync() error {
	if w.freed {
		return errFreedWin
	}
	c := w.comm
	if err := c.collective(); err != nil {
		return err
	}
	if !w.Shared() {
		defer w.lent.Unpin()
		callWinSync.begin()
		return callWinSync.end(C.rma_win_sync(w.handle, c.handle, w.takeUnflushed()))
	}
	if err := w.Flush(); err != nil || c.size == 1 {
		return err
	}
	spins := C.int(spinsBetweenYields)
	if c.job.cpus.crowded {
		spins = 1
	}
	callWinSync.begin()
	C.rma_flag_barrier(&w.flags[0], C.int(c.rank), C.int(c.size), spins, c.job.control.handle)
	return callWinSync.end(C.MPI_SUCCESS)
}

// Free gives up the window. Every rank must call it, but it does not wait for
// the others, so it is safe to defer: the memory goes back at the next
// collective call. Freeing twice does nothing.
func (w *Win[T]) Free() error {
	if !w.freed {
		w.freed = true
		w.comm.job.retire(&w.freed)
	}
	return nil
}
