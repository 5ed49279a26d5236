package pgas

import (
	"reflect"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// HaloArray has an element for each position of a [Halo]: this rank's own vertices, and copies of those that it
// mirrors. A kernel computes on it as on a plain slice, and exchanges it between steps with one operation for each
// pair of peers. Only the MPI goroutine may call its methods.
type HaloArray[T mpi.Number] struct {
	structure
	window  *window.Window[T]
	runs    []window.Run // where the peers keep their copies of this rank's elements
	watched []uint32     // the own slot of each element of the runs
	buffer  []T
}

// NewHaloArray returns an array with a zero for each position. Collective over the halo's communicator.
func NewHaloArray[T mpi.Number](h *Halo, transport window.Transport) (*HaloArray[T], error) {
	const kind = "halo array"
	c := h.Comm()
	if err := checkAlike(c, kind, typeSetting(reflect.TypeFor[T]()), transportSetting(transport)); err != nil {
		return nil, err
	}
	startsHere, startsThere := make([]int64, c.Size()), make([]int64, c.Size())
	for rank := range startsHere {
		start, _ := h.Segment(rank)
		startsHere[rank] = int64(start)
	}
	if err := mpi.Alltoall(c, startsHere, startsThere); err != nil {
		return nil, err
	}
	w, err := window.New[T](c, h.Len(), transport)
	if err != nil {
		return nil, err
	}
	a := &HaloArray[T]{structure: structure{comm: c, kind: kind}, window: w}
	total := 0
	for rank := range c.Size() {
		total += h.watched[rank].count
	}
	a.watched, a.buffer = make([]uint32, 0, total), make([]T, total)
	for step := 1; step < c.Size(); step++ {
		rank := (c.Rank() + step) % c.Size()
		a.watched = h.Watched(a.watched, rank)
		a.runs = append(a.runs, window.Run{Rank: rank, Offset: int(startsThere[rank]), Len: h.watched[rank].count})
	}
	return a, nil
}

// Local is the elements by position. Any goroutine may read and write them between exchanges. They are gone after Free.
func (a *HaloArray[T]) Local() []T {
	if a.gone() {
		return nil
	}
	return a.window.Local()
}

// Share overwrites every copy with its owner's element. Collective.
func (a *HaloArray[T]) Share() error {
	return a.exchange(func(local []T) {
		for k, slot := range a.watched {
			a.buffer[k] = local[slot]
		}
		a.ok(a.window.PutRuns(a.runs, a.buffer))
	})
}

// Collect combines every copy into its owner's element by op, one of those of an [AtomicArray], in a fixed order.
// The copies stay as they are. Collective.
func (a *HaloArray[T]) Collect(op mpi.Op) error {
	return a.exchange(func(local []T) {
		if a.ok(checkOp[T](op)) && a.ok(a.window.GetRuns(a.runs, a.buffer)) {
			combineAt(op, local, a.watched, a.buffer)
		}
	})
}

// exchange gives move a phase of its own, in which no rank computes on its copies.
func (a *HaloArray[T]) exchange(move func(local []T)) error {
	if a.gone() {
		return a.err
	}
	a.elements += int64(len(a.watched))
	if a.ok(a.window.Sync()) {
		move(a.window.Local())
	}
	a.ok(a.window.Sync())
	return a.agree()
}

// Transport is the one in use, never [window.Auto].
func (a *HaloArray[T]) Transport() window.Transport { return a.window.Transport() }

// Counters is what this rank has done with the array.
func (a *HaloArray[T]) Counters() Counters { return countersOf(a.elements, a.window.Counters()) }

// Free releases the memory. Freeing twice does nothing. Collective.
func (a *HaloArray[T]) Free() error {
	a.watched, a.buffer = nil, nil
	return a.release(a.window.Free)
}
