package mpi

// #include "binding.h"
import "C"

// StartGet is [Win.Get] that does not wait. dst is MPI's until the next [Win.Flush] or [Win.Sync], which fills it.
func (w *Win[T]) StartGet(spans []Span, dst []T) error {
	return w.start(callGet, C.RMA_GET, spans, Replace, dst, nil)
}

// StartGetAccumulate is [Win.GetAccumulate] that does not wait. Both buffers are MPI's until the next [Win.Flush] or
// [Win.Sync], which fills fetched.
func (w *Win[T]) StartGetAccumulate(spans []Span, op Op, src, fetched []T) error {
	if fetched == nil {
		fetched = []T{}
	}
	return w.start(callGetAccumulate, C.RMA_GET_ACCUMULATE, spans, op, src, fetched)
}

func (w *Win[T]) start(k call, kind C.int, spans []Span, op Op, data, fetched []T) error {
	reached, err := w.admit(spans, op, data, fetched)
	if err != nil || len(data) == 0 {
		return err
	}
	w.lent.Pin(&data[0])
	if fetched != nil {
		w.lent.Pin(&fetched[0])
	}
	w.unflushed = w.unflushed.with(reached)
	return w.transfer(k, kind, spans, op, address(data), address(fetched), reached, C.COMPLETE_NONE)
}
