package pgas

import (
	"github.com/bfs-rma/bfs-rma/internal/operate"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// readable is the side of an array that does not depend on how it is written.
type readable[T mpi.Number] struct {
	global[T]
	heldIndices []int64 // writes that wait for others to be merged with
	heldValues  []T
}

// Local is this rank's elements, in order of index. Any goroutine may read those that no rank writes in this phase.
// In an [Array] it may write those that no other rank uses; in an [AtomicArray], only in a phase without updates.
// They are gone after Free.
func (a *readable[T]) Local() []T { return a.local() }

// Gather appends to dst the element at each index. It sees earlier phases and this rank's own writes, and is not for
// elements that another rank writes in this phase. After an error it appends zeros. It is not collective.
func (a *readable[T]) Gather(indices []int64, dst []T) []T {
	dst, room := extend(dst, len(indices))
	if a.accept(indices) && a.settleWrites() {
		for at := 0; at < len(indices) && a.get(indices[at:min(at+pieceLen, len(indices))]); at += pieceLen {
			a.batch.pick(room[at:])
		}
	}
	if a.err != nil {
		clear(room)
	}
	return dst
}

// Get is Gather for one element. It waits for the owner's reply, so gather what can be gathered. It is not collective.
func (a *readable[T]) Get(index int64) T {
	var value [1]T
	return a.Gather([]int64{index}, value[:0])[0]
}

// Fill ends the phase, as Sync does, and starts the next with that value in each of this rank's elements. Collective.
func (a *readable[T]) Fill(value T) error {
	if err := a.Sync(); err != nil {
		return err
	}
	fill(a.Local(), value)
	return a.Sync()
}

// Reduce ends the phase, as Sync does, and returns op over all elements on every rank. Collective.
func (a *readable[T]) Reduce(op mpi.Op) (T, error) {
	if a.ready() {
		a.ok(checkOp[T](op))
	}
	if err := a.Sync(); err != nil {
		return 0, err
	}
	total := identity[T](op)
	for _, value := range a.Local() {
		total = operate.Combine(op, total, value)
	}
	return Reduce(a.comm, op, total)
}

// Free releases the memory, and returns any error that Sync has not. Freeing twice does nothing. Collective.
func (a *readable[T]) Free() error {
	a.heldIndices, a.heldValues = nil, nil
	return a.global.Free()
}

// takeHeld returns the held writes, which are valid until the next is held.
func (a *readable[T]) takeHeld() (indices []int64, values []T) {
	indices, values = a.heldIndices, a.heldValues
	a.heldIndices, a.heldValues = indices[:0], values[:0]
	return indices, values
}

func (a *readable[T]) hold(indices []int64, values []T) {
	a.heldIndices, a.heldValues = append(a.heldIndices, indices...), append(a.heldValues, values...)
}

// pick copies each entry's fetched word to the front of dst.
func (b *batch[T]) pick(dst []T) {
	dst, fetched := dst[:len(b.places)], b.fetched
	for k, place := range b.places {
		dst[k] = fetched[place]
	}
}

// Array is an array spread over the ranks, in which each element has at most one writing rank in a phase.
// For elements that several ranks write, use an [AtomicArray]. Only the MPI goroutine may call its methods.
type Array[T mpi.Number] struct {
	readable[T]
}

// NewArray returns an array with a zero for each index of owners. Collective.
func NewArray[T mpi.Number](c *mpi.Comm, owners Map, transport window.Transport) (*Array[T], error) {
	a := new(Array[T])
	if err := a.open(c, "array", owners, 0, transport); err != nil {
		return nil, err
	}
	a.sendHeld = func() { a.put(a.takeHeld()) }
	return a, nil
}

// Scatter writes values[k] at indices[k]; of this rank's writes to one index, the last counts. Writes are held back
// and merged, and arrive by the next Flush or Sync. The slices are free on return. It is not collective.
func (a *Array[T]) Scatter(indices []int64, values []T) {
	if !a.acceptPairs(indices, values) {
		return
	}
	if len(a.heldIndices)+len(indices) <= pieceLen {
		a.hold(indices, values)
		return
	}
	a.sendHeld()
	a.put(indices, values)
}

// Put is Scatter for one element. It is not collective.
func (a *Array[T]) Put(index int64, value T) { a.Scatter([]int64{index}, []T{value}) }

func (a *Array[T]) put(indices []int64, values []T) {
	for len(indices) > 0 {
		piece := indices[:min(len(indices), pieceLen)]
		a.arrange(&a.batch, piece, 0)
		operands := resize(&a.batch.operands, a.plan.words)
		for k, place := range a.batch.places {
			operands[place] = values[k]
		}
		indices, values = indices[len(piece):], values[len(piece):]
		a.complete() // puts are not ordered
		a.writing = true
		a.ok(a.window.PutRuns(a.plan.runs, operands))
	}
}
