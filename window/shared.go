package window

import (
	"sync/atomic"
	"unsafe"

	"github.com/bfs-rma/bfs-rma/internal/operate"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// The shared transport: accesses to memory that every rank has mapped.

func (w *Window[T]) memory(run Run) []T { return w.raw.Part(run.Rank)[run.Offset:][:run.Len] }

func (w *Window[T]) store(runs []Run, src []T) error {
	if err := w.raw.Admit(runs, mpi.Replace, src, nil); err != nil {
		return err
	}
	for _, run := range runs {
		src = src[copy(w.memory(run), src):]
	}
	return nil
}

func (w *Window[T]) load(runs []Run, dst []T) error {
	if err := w.raw.Admit(runs, mpi.Replace, dst, nil); err != nil {
		return err
	}
	for _, run := range runs {
		dst = dst[copy(dst, w.memory(run)):]
	}
	return nil
}

func (w *Window[T]) update(runs []Run, op mpi.Op, src, fetched []T) error {
	if err := w.raw.Admit(runs, op, src, fetched); err != nil {
		return err
	}
	at := 0
	for _, run := range runs {
		memory := w.memory(run)
		for i := range memory {
			var old T
			if unsafe.Sizeof(old) == 8 {
				old = updateWide(&memory[i], op, src[at])
			} else {
				old = updateNarrow(&memory[i], op, src[at])
			}
			if fetched != nil {
				fetched[at] = old
			}
			at++
		}
	}
	return nil
}

// updateWide applies op to a 64-bit element. An update that would change
// nothing stays a load, which leaves the cache line shared.
func updateWide[T mpi.Number](element *T, op mpi.Op, operand T) T {
	word := (*uint64)(unsafe.Pointer(element))
	for {
		found := atomic.LoadUint64(word)
		old := *(*T)(unsafe.Pointer(&found))
		var next uint64
		*(*T)(unsafe.Pointer(&next)) = operate.Combine(op, old, operand)
		if next == found || atomic.CompareAndSwapUint64(word, found, next) {
			return old
		}
	}
}

// updateNarrow applies op to an element within the 32-bit word around it. Parts
// are padded, so that word is always in the window.
func updateNarrow[T mpi.Number](element *T, op mpi.Op, operand T) T {
	within := int(uintptr(unsafe.Pointer(element)) % 4)
	word := (*uint32)(unsafe.Add(unsafe.Pointer(element), -within))
	for {
		found := atomic.LoadUint32(word)
		next := found
		slot := (*T)(unsafe.Add(unsafe.Pointer(&next), within))
		old := *slot
		*slot = operate.Combine(op, old, operand)
		if next == found || atomic.CompareAndSwapUint32(word, found, next) {
			return old
		}
	}
}

var fenceWord atomic.Uint32

// fence keeps later loads and stores behind earlier ones: a store-release and
// a load-acquire together are a full barrier.
func fence() {
	fenceWord.Store(0)
	fenceWord.Load()
}
