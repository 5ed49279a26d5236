package pgas

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// parcelBytes is what a rank holds for one peer before it sends: fewer reservations against more memory a peer.
	parcelBytes = 16 << 10
	// trayWords is what can reach a rank between two synchronisations: window memory against rounds in Sync.
	trayWords = 1 << 17
)

// Queue carries items to the ranks that should deal with them: any rank pushes, Sync delivers, and each rank pops
// its own. It has no fixed capacity. Only the MPI goroutine may call its methods.
//
// An item is a number, or an array or struct of numbers. Items are sent in parcels while the phase goes on, each by
// one fetch-and-add, which reserves room at the receiver, and one put.
type Queue[T any] struct {
	structure
	// The window has two trays, used by turns so that a fast rank never fills one that a slow rank is emptying.
	// A tray is a count of reserved words, and then parcels, each led by its number of items.
	window    *window.Window[uint64]
	tray      int // its offset
	parcelLen int

	outgoing [][]T  // by rank
	full     []bool // by rank: its tray has no more room
	parcel   []uint64
	arrived  []T
	total    int64
}

// NewQueue returns an empty queue. It takes 2 MiB of window on each rank. Collective.
func NewQueue[T any](c *mpi.Comm, transport window.Transport) (*Queue[T], error) {
	const kind = "queue"
	item := reflect.TypeFor[T]()
	if err := checkAlike(c, kind, typeSetting(item), transportSetting(transport)); err != nil {
		return nil, err
	}
	var err error
	if !isPlain(item) || item.Size() == 0 || item.Size() > parcelBytes {
		err = fmt.Errorf("pgas: new queue: an item must be 1 to %d bytes of numbers, with no pointers, and %v is not", parcelBytes, item)
	}
	if err := c.Agree(err); err != nil {
		return nil, err
	}
	w, err := window.New[uint64](c, 2*trayWords, transport)
	if err != nil {
		return nil, err
	}
	return &Queue[T]{
		structure: structure{comm: c, kind: kind}, window: w, parcelLen: parcelBytes / int(item.Size()),
		outgoing: make([][]T, c.Size()), full: make([]bool, c.Size()),
	}, nil
}

// Push sends items to a rank, which may be this one and can pop them after the next Sync. One sender's items stay in
// order, but those of several senders may be interleaved. It is not collective.
func (q *Queue[T]) Push(rank int, items ...T) {
	if !q.ready() {
		return
	}
	if uint(rank) >= uint(len(q.outgoing)) {
		q.failf("rank %d is out of range for %d ranks", rank, len(q.outgoing))
		return
	}
	q.elements += int64(len(items))
	q.outgoing[rank] = append(q.outgoing[rank], items...)
	if len(q.outgoing[rank]) >= q.parcelLen && !q.full[rank] {
		q.send(rank, q.parcelLen)
	}
}

// Pop removes all items that have been delivered to this rank, and appends them to dst. It is not collective.
func (q *Queue[T]) Pop(dst []T) []T {
	if q.ready() {
		dst, q.arrived = append(dst, q.arrived...), q.arrived[:0]
	}
	return dst
}

// Len is the number of items that were waiting on all ranks together at the end of the last Sync.
// It is the same on every rank, so it can end a loop. It is not collective.
func (q *Queue[T]) Len() int64 { return q.total }

// Sync delivers all that has been pushed. If an operation failed on some rank, that rank's later ones did nothing,
// and Sync returns the error on all ranks. Collective.
func (q *Queue[T]) Sync() error {
	if q.gone() {
		return q.err
	}
	me := q.comm.Rank()
	q.arrived, q.outgoing[me] = append(q.arrived, q.outgoing[me]...), q.outgoing[me][:0]
	const unsent, waiting, failed = 0, 1, 2
	for {
		var sums [3]int64
		for step := 1; step < len(q.outgoing); step++ {
			rank := (me + step) % len(q.outgoing)
			q.send(rank, 1)
			sums[unsent] += int64(len(q.outgoing[rank]))
		}
		q.ok(q.window.Sync())
		q.emptyTray()
		if sums[waiting] = int64(len(q.arrived)); q.err != nil {
			sums[failed] = 1
		}
		if err := mpi.Allreduce(q.comm, mpi.Sum, sums[:]); err != nil {
			return err
		}
		if q.total = sums[waiting]; sums[failed] > 0 {
			return q.agree()
		}
		if sums[unsent] == 0 {
			return nil
		}
	}
}

// send moves parcels to another rank while at least that many items are left and its tray has room.
func (q *Queue[T]) send(rank, least int) {
	left := q.outgoing[rank]
	for len(left) >= least && !q.full[rank] && rank != q.comm.Rank() {
		items := left[:min(len(left), q.parcelLen)]
		parcel := resize(&q.parcel, parcelWords(items))
		parcel[0] = uint64(len(items))
		copy(bytesOf(parcel[1:]), bytesOf(items))
		reserved, err := q.window.FetchAndOp(rank, q.tray, mpi.Sum, uint64(len(parcel)))
		if !q.ok(err) {
			break
		}
		at := 1 + int(reserved)
		if q.full[rank] = at+len(parcel) > trayWords; q.full[rank] {
			parcel[0], parcel = 0, parcel[:1] // an empty parcel marks the end of those that fitted
		} else {
			left = left[len(items):]
		}
		if at < trayWords {
			q.ok(q.window.Put(rank, q.tray+at, parcel))
		}
	}
	if len(left) <= q.parcelLen { // moving a long backlog to the front in every round would take quadratic time
		left = append(q.outgoing[rank][:0], left...)
	}
	q.outgoing[rank] = left
}

// emptyTray takes in the parcels of a round, and turns to the other tray.
func (q *Queue[T]) emptyTray() {
	tray := q.window.Local()[q.tray:][:trayWords]
	for parcels := tray[1:min(1+tray[0], trayWords)]; len(parcels) > 0 && parcels[0] > 0; {
		var items []T
		q.arrived, items = extend(q.arrived, int(parcels[0]))
		copy(bytesOf(items), bytesOf(parcels[1:]))
		parcels = parcels[parcelWords(items):]
	}
	tray[0], q.tray = 0, trayWords-q.tray
	clear(q.full)
}

// Transport is the one in use, never [window.Auto].
func (q *Queue[T]) Transport() window.Transport { return q.window.Transport() }

// Counters is what this rank has done with the queue.
func (q *Queue[T]) Counters() Counters { return countersOf(q.elements, q.window.Counters()) }

// Free releases the memory, and returns any error that Sync has not. Freeing twice does nothing. Collective.
func (q *Queue[T]) Free() error {
	q.outgoing, q.arrived, q.total = nil, nil, 0
	return q.release(q.window.Free)
}

func parcelWords[T any](items []T) int { return 1 + (len(bytesOf(items))+7)/8 }

func bytesOf[T any](s []T) []byte {
	var item T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(item)))
}

// isPlain reports whether a value of the type means the same in another process.
func isPlain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !isPlain(field.Type) {
				return false
			}
		}
		return true
	default:
		return t.Kind() <= reflect.Complex128
	}
}
