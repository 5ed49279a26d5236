package pgas

import (
	"fmt"
	"math/bits"
	"reflect"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// A run is stretched over a gap of up to this many words, which trades the cost of a call against that of a word.
const (
	usualGap    = 64
	slowBulkGap = 8 // atomics under an MPI that works through a run word by word
	cpuGap      = 0 // atomics in shared memory, where a word costs as much as a call
)

// locateChunk is the number of indices that are located together, few enough to stay in the first-level cache.
const locateChunk = 1024

// global is a window whose elements are named by global indices: what arrays and bitmaps have in common.
type global[T mpi.Number] struct {
	structure
	owners    Map
	window    *window.Window[T]
	shift     uint // an index's place at its owner, shifted right by this, is its word
	atomicGap int

	sendHeld func() // sends the writes that were held back for merging
	writing  bool   // some write has been sent and not flushed
	flushes  int

	plan  plan
	batch batch[T]    // of the operations that wait
	idle  []*batch[T] // left by futures, for the next
	ranks [locateChunk]int32
}

// batch is a piece of a call's indices on its way to the owners.
type batch[T mpi.Number] struct {
	places   []int   // by entry: its word in operands and fetched
	bits     []uint8 // by entry: its bit in that word, in a bitmap
	operands []T
	fetched  []T
}

// open checks that the ranks agree, and makes the window. Collective.
func (g *global[T]) open(c *mpi.Comm, kind string, owners Map, shift uint, transport window.Transport, settings ...setting) error {
	settings = append(settings,
		setting{lengthSetting, owners.Len()},
		setting{"ownership map", owners.fingerprint()},
		typeSetting(reflect.TypeFor[T]()),
		transportSetting(transport))
	if err := checkAlike(c, kind, settings...); err != nil {
		return err
	}
	if owners.Len() < 0 {
		return fmt.Errorf("pgas: new %s: the length %d is negative", kind, owners.Len())
	}
	if owners.Ranks() != c.Size() {
		return fmt.Errorf("pgas: new %s: the ownership map is for %d ranks, but there are %d", kind, owners.Ranks(), c.Size())
	}
	words := func(rank int) int { return (owners.Count(rank)-1)>>shift + 1 }
	longest := 64
	for rank := range c.Size() {
		longest = max(longest, words(rank))
	}
	offsetBits := bits.Len(uint(longest - 1))
	if offsetBits+bits.Len(uint(c.Size()-1)) > maxKeyBits {
		return fmt.Errorf("pgas: new %s: a length of %d on %d ranks is too large", kind, owners.Len(), c.Size())
	}
	w, err := window.New[T](c, words(c.Rank()), transport)
	if err != nil {
		return err
	}
	g.structure, g.owners, g.window, g.shift = structure{comm: c, kind: kind}, owners, w, shift
	g.plan.offsetBits, g.sendHeld = uint(offsetBits), func() {}
	switch {
	case w.Transport() == window.Shared:
		g.atomicGap = cpuGap
	case mpi.Linked().SlowBulkFetch:
		g.atomicGap = slowBulkGap
	default:
		g.atomicGap = usualGap
	}
	return nil
}

// accept reports whether an operation on the indices may go ahead, and counts them if so.
func (g *global[T]) accept(indices []int64) bool {
	if !g.ready() {
		return false
	}
	length := uint64(g.owners.n)
	for _, i := range indices {
		if uint64(i) >= length {
			g.failf("index %d is out of range for a length of %d", i, length)
			return false
		}
	}
	g.elements += int64(len(indices))
	return true
}

// acceptPairs is accept for indices that each come with a value.
func (g *global[T]) acceptPairs(indices []int64, values []T) bool {
	if g.ready() && len(indices) != len(values) {
		g.failf("%d indices came with %d values", len(indices), len(values))
	}
	return g.accept(indices)
}

// arrange plans the runs for at most pieceLen indices, and sets the places and bits of b.
func (g *global[T]) arrange(b *batch[T], indices []int64, gap int) {
	keys, offsetBits := resize(&b.places, len(indices)), g.plan.offsetBits&63
	if g.shift > 0 {
		resize(&b.bits, len(indices))
	}
	for at := 0; at < len(indices); at += locateChunk {
		chunk := keys[at:min(at+locateChunk, len(keys))]
		ranks := g.ranks[:len(chunk)]
		g.owners.LocateAll(indices[at:][:len(chunk)], ranks, chunk)
		if g.shift == 0 {
			for k, local := range chunk {
				chunk[k] = int(ranks[k])<<offsetBits | local
			}
			continue
		}
		inWord := b.bits[at:][:len(chunk)]
		for k, local := range chunk {
			chunk[k], inWord[k] = int(ranks[k])<<offsetBits|local>>6, uint8(local&63)
		}
	}
	g.plan.build(keys, gap)
}

// complete waits for the operations in flight.
func (g *global[T]) complete() {
	g.ok(g.window.Flush())
	g.writing = false
	g.flushes++
}

// settleWrites completes this rank's writes, so that it can read them, and reports whether all is well.
func (g *global[T]) settleWrites() bool {
	if g.sendHeld(); g.writing {
		g.complete()
	}
	return g.err == nil
}

// Owners says which rank owns each index.
func (g *global[T]) Owners() Map { return g.owners }

// Transport is the one in use, never [window.Auto].
func (g *global[T]) Transport() window.Transport { return g.window.Transport() }

// Counters is what this rank has done with the structure. Writes that are held back have not yet become operations.
func (g *global[T]) Counters() Counters { return countersOf(g.elements, g.window.Counters()) }

// Flush completes this rank's operations at their owners, without ending the phase. It returns the error that the
// next Sync will report, if this rank has one. It is not collective.
func (g *global[T]) Flush() error {
	if g.ready() {
		g.sendHeld()
		g.complete()
	}
	return g.err
}

// Sync ends a phase: all that any rank did before it is visible to every rank after it. If an operation failed on
// some rank, that rank's later ones did nothing, and Sync returns the error on all ranks. Collective.
func (g *global[T]) Sync() error {
	if g.gone() {
		return g.err
	}
	g.sendHeld()
	g.ok(g.window.Sync())
	g.writing = false
	g.flushes++
	return g.agree()
}

// Free releases the memory, and returns any error that Sync has not. Freeing twice does nothing. Collective.
func (g *global[T]) Free() error {
	g.plan, g.batch, g.idle = plan{}, batch[T]{}, nil
	return g.release(g.window.Free)
}

// local is this rank's words.
func (g *global[T]) local() []T {
	if g.gone() {
		return nil
	}
	return g.window.Local()
}

// get plans a piece and reads its words into g.batch.
func (g *global[T]) get(piece []int64) bool {
	g.arrange(&g.batch, piece, usualGap)
	return g.ok(g.window.GetRuns(g.plan.runs, resize(&g.batch.fetched, g.plan.words)))
}
