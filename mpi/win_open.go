package mpi

// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// lineBytes keeps the parts and the flags of a window on cache lines of
	// their own, with processors that fetch lines in pairs too.
	lineBytes = 128
	// stagingBytes is what a rank can write between flushes without waiting for
	// MPI to take it. More saves packets; less saves copying.
	stagingBytes = 64 << 10
	// largestPart keeps sums of sizes over any number of ranks far from overflow.
	largestPart = 1 << 44
)

// Sharing says whether a window should lie in memory that all its ranks can address.
type Sharing uint8

// PreferShared shares where the ranks are on one node and its shared memory has room.
const (
	PreferShared Sharing = iota
	MustShare
	NeverShare
)

// NewWin makes a window with length zeroed elements on this rank. It is
// collective, with the same sharing everywhere; lengths may differ. If it fails
// for its arguments or for lack of memory, it does so on all ranks.
func NewWin[T Number](c *Comm, length int, sharing Sharing) (*Win[T], error) {
	w := &Win[T]{comm: c, parts: make([][]T, c.size), unflushed: C.NO_TARGET}
	if err := w.learnLengths(length, sharing); err != nil {
		return nil, err
	}
	endTurn, err := c.awaitTurn()
	if err != nil {
		return nil, err
	}
	defer endTurn()
	memory, err := c.chooseMemory(w.bytesOnNode(), sharing)
	if err != nil {
		return nil, err
	}
	if err := w.open(memory); err != nil {
		return nil, err
	}
	if err := w.Sync(); err != nil {
		return nil, err
	}
	return w, nil
}

func (w *Win[T]) learnLengths(length int, sharing Sharing) error {
	c := w.comm
	if err := c.collective(); err != nil {
		return err
	}
	all := make([]int64, 2*c.size)
	if err := allgather(c, []int64{int64(length), int64(sharing)}, all); err != nil {
		return err
	}
	for pair := range slices.Chunk(all, 2) {
		if pair[0] < 0 || pair[0] > largestPart/int64(sizeOf[T]()) {
			return fmt.Errorf("mpi: rank %d asks for a window of %d elements", len(w.lengths), pair[0])
		}
		if pair[1] != all[1] || Sharing(pair[1]) > NeverShare {
			return errors.New("mpi: the ranks do not all ask for the same, known kind of window")
		}
		w.lengths = append(w.lengths, int(pair[0]))
	}
	return nil
}

// partBytes is a rank's elements in whole lines, and one more line for its flag.
func (w *Win[T]) partBytes(rank int) int {
	return (w.lengths[rank]*sizeOf[T]()+lineBytes-1)/lineBytes*lineBytes + lineBytes
}

func (w *Win[T]) bytesOnNode() int64 {
	c := w.comm
	var bytes int64
	for rank, m := range c.members {
		if m.node == c.members[c.rank].node {
			bytes += int64(w.partBytes(rank))
		}
	}
	return bytes
}

func (w *Win[T]) open(memory C.int) error {
	c := w.comm
	bytes := w.partBytes(c.rank)
	var err error
	if memory == C.MEMORY_GIVEN {
		w.own, err = mapMemory(bytes)
	}
	if memory != C.MEMORY_SHARED && err == nil {
		w.staging, err = mapMemory(stagingBytes)
	}
	if err := c.Agree(err); err != nil {
		return errors.Join(err, w.unmap())
	}
	base := address(w.own)
	var handle C.handle
	var unified C.int
	callWinOpen.begin()
	code := C.rma_win_open(c.handle, memory, C.intptr_t(bytes), C.int(sizeOf[T]()), &base, &handle, &unified)
	if err := callWinOpen.end(code); err != nil {
		return errors.Join(c.explainWindowFailure(err), w.unmap())
	}
	w.handle = handle
	c.job.own(&resource{comm: c, freed: &w.freed, release: w.release})

	err = errors.New("mpi: this MPI keeps a separate copy of each window, and only the unified memory model is supported")
	if unified != 0 {
		err = w.claim(base)
	}
	if memory == C.MEMORY_SHARED && err == nil {
		err = w.findParts()
	}
	if err := c.Agree(err); err != nil {
		return errors.Join(err, w.Free())
	}
	return nil
}

// claim takes this rank's memory and zeroes it.
func (w *Win[T]) claim(base *C.char) error {
	rank := w.comm.rank
	memory := unsafe.Slice((*byte)(unsafe.Pointer(base)), w.partBytes(rank))
	if err := reserve(memory); err != nil {
		return fmt.Errorf("mpi: no memory on %s for a window of %s: %w", w.comm.Host(rank), size(int64(len(memory))), err)
	}
	clear(memory)
	w.parts[rank] = unsafe.Slice((*T)(unsafe.Pointer(base)), w.lengths[rank])
	return nil
}

func (w *Win[T]) findParts() error {
	for rank, length := range w.lengths {
		var base *C.char
		if err := callWinOpen.end(C.rma_win_shared_query(w.handle, C.int(rank), &base)); err != nil {
			return err
		}
		w.parts[rank] = unsafe.Slice((*T)(unsafe.Pointer(base)), length)
		// The middle of the last line is clear of the neighbours even if MPI aligns the part badly.
		w.flags = append(w.flags, C.uintptr_t(uintptr(unsafe.Pointer(base))+uintptr(w.partBytes(rank)-lineBytes/2)))
	}
	return nil
}

func (w *Win[T]) release() error {
	defer w.lent.Unpin()
	callWinFree.begin()
	if err := callWinFree.end(C.rma_win_free(w.handle)); err != nil {
		return err
	}
	return w.unmap()
}

func mapMemory(bytes int) ([]byte, error) {
	memory, err := unix.Mmap(-1, 0, bytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, fmt.Errorf("mpi: no memory for a window of %s: %w", size(int64(bytes)), err)
	}
	return memory, nil
}

func (w *Win[T]) unmap() (err error) {
	for _, memory := range [][]byte{w.own, w.staging} {
		if memory != nil {
			err = errors.Join(err, unix.Munmap(memory))
		}
	}
	return err
}
