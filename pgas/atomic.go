package pgas

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/internal/operate"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Once a rank holds an update for one in tallyDensity elements, it combines them in a tally of the whole array. That is
// the cheapest way to merge, but takes a pass over the array to send, and memory that maxTallyLen bounds.
const (
	tallyDensity = 4
	maxTallyLen  = 4 * pieceLen
)

// AtomicArray is an array spread over the ranks, whose elements any rank may update at any time, all by one operation.
// Only the MPI goroutine may call its methods.
type AtomicArray[T mpi.Number] struct {
	readable[T]
	op       mpi.Op
	identity T
	holdLen  int // the most updates that are held as a list
	tally    []T // by index; its length is 0 while updates are listed, and its memory then holds the identity
}

// NewAtomicArray returns an array with a zero for each index of owners. Its operation is mpi.Sum, Min or Max,
// or for integers And, Or or Xor. Bytes cannot be summed. Collective.
func NewAtomicArray[T mpi.Number](c *mpi.Comm, owners Map, op mpi.Op, transport window.Transport) (*AtomicArray[T], error) {
	if err := c.Agree(checkOp[T](op)); err != nil {
		return nil, fmt.Errorf("%w, for a new atomic array", err)
	}
	a := &AtomicArray[T]{op: op, identity: identity[T](op), holdLen: pieceLen}
	if err := a.open(c, "atomic array", owners, 0, transport, setting{"operation", int64(op)}); err != nil {
		return nil, err
	}
	if owners.Len() <= maxTallyLen {
		a.holdLen = int(owners.Len() / tallyDensity)
	}
	a.sendHeld = a.send
	return a, nil
}

// Update atomically combines values[k] into the element at indices[k]. Updates are held back and merged, and arrive
// by the next Flush or Sync. The slices are free on return. It is not collective.
func (a *AtomicArray[T]) Update(indices []int64, values []T) {
	switch {
	case !a.acceptPairs(indices, values):
	case len(a.tally) > 0:
		combineAt(a.op, a.tally, indices, values)
	case len(a.heldIndices)+len(indices) <= a.holdLen:
		a.hold(indices, values)
	case a.owners.Len() <= maxTallyLen:
		a.startTally()
		combineAt(a.op, a.tally, indices, values)
	default:
		a.send()
		a.accumulate(indices, values)
	}
}

// UpdateOne is Update for one element. It is cheap enough to call in an inner loop, and not collective.
func (a *AtomicArray[T]) UpdateOne(index int64, value T) {
	switch {
	case uint64(index) < uint64(len(a.tally)) && a.err == nil:
		a.tally[index] = operate.Combine(a.op, a.tally[index], value)
	case uint64(index) < uint64(a.owners.n) && len(a.heldIndices) < a.holdLen && a.ready():
		a.heldIndices, a.heldValues = append(a.heldIndices, index), append(a.heldValues, value)
	default:
		a.Update([]int64{index}, []T{value})
		return
	}
	a.elements++
}

// FetchUpdate is an Update that takes effect at once, and appends to dst what each element held just before its entry
// was applied. Entries for one index apply in order. After an error it appends zeros. It is not collective.
func (a *AtomicArray[T]) FetchUpdate(indices []int64, values, dst []T) []T {
	dst, room := extend(dst, len(indices))
	if a.acceptPairs(indices, values) {
		a.send()
		for at := 0; at < len(indices); at += pieceLen {
			end := min(at+pieceLen, len(indices))
			a.merge(&a.batch, indices[at:end], values[at:end])
			if !a.ok(a.window.FetchAndOpRuns(a.plan.runs, a.op, a.batch.operands, resize(&a.batch.fetched, a.plan.words))) {
				break
			}
			a.batch.replay(a.op, values[at:end], room[at:end])
		}
	}
	if a.err != nil {
		clear(room)
	}
	return dst
}

// Free releases the memory, and returns any error that Sync has not. Freeing twice does nothing. Collective.
func (a *AtomicArray[T]) Free() error {
	a.tally = nil
	return a.readable.Free()
}

func (a *AtomicArray[T]) startTally() {
	if a.tally == nil {
		a.tally = make([]T, a.owners.Len())
		fill(a.tally, a.identity)
	}
	a.tally = a.tally[:a.owners.Len()]
	indices, values := a.takeHeld()
	combineAt(a.op, a.tally, indices, values)
}

// send turns the held updates into accumulates.
func (a *AtomicArray[T]) send() {
	a.accumulate(a.takeHeld())
	const stretch = 1 << 14 // of the tally, short enough for its plan to stay in the cache
	for at := 0; at < len(a.tally); at += stretch {
		part := a.tally[at:min(at+stretch, len(a.tally))]
		indices, values, count := resize(&a.heldIndices, len(part)), resize(&a.heldValues, len(part)), 0
		for k, value := range part {
			indices[count], values[count], part[k] = int64(at+k), value, a.identity
			if value != a.identity {
				count++
			}
		}
		a.takeHeld()
		a.accumulate(indices[:count], values[:count])
	}
	a.tally = a.tally[:0]
}

func (a *AtomicArray[T]) accumulate(indices []int64, values []T) {
	for at := 0; at < len(indices); at += pieceLen {
		end := min(at+pieceLen, len(indices))
		a.merge(&a.batch, indices[at:end], values[at:end])
		a.writing = true
		a.ok(a.window.AccumulateRuns(a.plan.runs, a.op, a.batch.operands))
	}
}

// merge plans a piece, and combines its values into the operands. The identity fills the gaps in the runs.
func (a *AtomicArray[T]) merge(into *batch[T], piece []int64, values []T) {
	a.arrange(into, piece, a.atomicGap)
	fill(resize(&into.operands, a.plan.words), a.identity)
	combineAt(a.op, into.operands, into.places, values)
}

// replay applies the entries to the fetched words one by one, and writes what each found to dst.
func (b *batch[T]) replay(op mpi.Op, values, dst []T) {
	for k, place := range b.places {
		found := b.fetched[place]
		b.fetched[place], dst[k] = operate.Combine(op, found, values[k]), found
	}
}
