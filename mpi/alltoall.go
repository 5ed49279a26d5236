package mpi

/*
#include "binding.h"
#cgo noescape rma_alltoall
#cgo nocallback rma_alltoall
#cgo noescape rma_alltoallv
#cgo nocallback rma_alltoallv
*/
import "C"

import (
	"errors"
	"fmt"
	"slices"
)

var errOverlap = errors.New("mpi: the buffers to send from and to receive into overlap")

// Alltoall sends the r-th of Size equal blocks of send to rank r, and fills
// recv with the blocks received, in order of rank. It is collective, with the
// same lengths everywhere.
func Alltoall[T Number](c *Comm, send, recv []T) error {
	if len(send) != len(recv) || len(send)%c.size != 0 {
		return fmt.Errorf("mpi: all-to-all of %d values into %d among %d ranks", len(send), len(recv), c.size)
	}
	if overlap(send, recv) {
		return errOverlap
	}
	n := len(send) / c.size
	if len(send) > maxCount[T]() {
		counts := slices.Repeat([]int{n}, c.size)
		return Alltoallv(c, send, counts, recv, counts)
	}
	if err := c.collective(); err != nil || n == 0 {
		return err
	}
	c.countFrom(0, n*sizeOf[T]())
	callAlltoall.begin()
	return callAlltoall.end(C.rma_alltoall(c.handle, address(send), address(recv), C.int(n), datatypeOf[T]()))
}

// Alltoallv sends the next sendCounts[r] values of send to each rank r, and
// fills the front of recv with recvCounts[r] values from each. It is
// collective, and the two ends of each block must agree on its count.
func Alltoallv[T Number](c *Comm, send []T, sendCounts []int, recv []T, recvCounts []int) error {
	sent, err := c.checkCounts(sendCounts, len(send))
	if err != nil {
		return err
	}
	received, err := c.checkCounts(recvCounts, len(recv))
	if err != nil {
		return err
	}
	if sendCounts[c.rank] != recvCounts[c.rank] {
		return fmt.Errorf("mpi: rank %d sends itself %d values but expects %d", c.rank, sendCounts[c.rank], recvCounts[c.rank])
	}
	if overlap(send[:sent], recv[:received]) {
		return errOverlap
	}
	if err := c.collective(); err != nil {
		return err
	}
	for rank, n := range sendCounts {
		if n > 0 {
			c.count(rank, n*sizeOf[T]())
		}
	}
	// Blocks up to this size cannot overflow a displacement. Both ends of a
	// larger one know that it is, so no agreement is needed to send it apart.
	largest := maxCount[T]() / c.size
	if max(slices.Max(sendCounts), slices.Max(recvCounts)) > largest {
		return alltoallLarge(c, send, sendCounts, recv, recvCounts, largest)
	}
	return alltoallSmall(c, send[:sent], sendCounts, recv[:received], recvCounts, largest)
}

// alltoallSmall exchanges the blocks of at most largest values, which are all that the buffers hold.
func alltoallSmall[T Number](c *Comm, send []T, sendCounts []int, recv []T, recvCounts []int, largest int) error {
	sendSizes, sendStarts := layOut(c.counts, sendCounts, largest)
	recvSizes, recvStarts := layOut(c.counts[2*c.size:], recvCounts, largest)
	callAlltoall.begin()
	return callAlltoall.end(C.rma_alltoallv(c.handle,
		address(send), sendSizes, sendStarts, address(recv), recvSizes, recvStarts, datatypeOf[T]()))
}

// alltoallLarge packs the small blocks for the collective and sends the others as messages.
func alltoallLarge[T Number](c *Comm, send []T, sendCounts []int, recv []T, recvCounts []int, largest int) error {
	var packed []T
	expected := 0
	for rank, at := 0, 0; rank < c.size; rank, at = rank+1, at+sendCounts[rank] {
		if sendCounts[rank] <= largest {
			packed = append(packed, send[at:][:sendCounts[rank]]...)
		}
		if recvCounts[rank] <= largest {
			expected += recvCounts[rank]
		}
	}
	arrived := make([]T, expected)
	if err := alltoallSmall(c, packed, sendCounts, arrived, recvCounts, largest); err != nil {
		return err
	}
	var requests []*Request
	var err error
	for rank := range c.size {
		out, in := send[:sendCounts[rank]], recv[:recvCounts[rank]]
		send, recv = send[len(out):], recv[len(in):]
		if len(in) <= largest {
			arrived = arrived[copy(in, arrived):]
		} else {
			requests, err = c.startPieces(requests, err, receiving, rank, asBytes(in))
		}
		if len(out) > largest {
			requests, err = c.startPieces(requests, err, sending, rank, asBytes(out))
		}
	}
	for _, r := range requests {
		err = errors.Join(err, r.Wait())
	}
	return err
}

// An Exchanger sends each rank a list whose length the receiver does not know
// beforehand. It keeps its buffers from one exchange to the next.
type Exchanger[T Number] struct {
	comm                   *Comm
	lengths                []int64 // those sent, then those received
	sendCounts, recvCounts []int
	send, recv             []T
	in                     [][]T
}

// NewExchanger returns an Exchanger among the ranks of c. It is not collective.
func NewExchanger[T Number](c *Comm) *Exchanger[T] {
	return &Exchanger[T]{
		comm: c, lengths: make([]int64, 2*c.size), in: make([][]T, c.size),
		sendCounts: make([]int, c.size), recvCounts: make([]int, c.size),
	}
}

// Exchange sends out[r] to rank r and returns in[r], what rank r sent here. It
// is collective. in is valid until the next call, and this rank's own list is
// not copied.
func (e *Exchanger[T]) Exchange(out [][]T) (in [][]T, err error) {
	c := e.comm
	if len(out) != c.size {
		return nil, fmt.Errorf("mpi: %d lists for %d ranks", len(out), c.size)
	}
	own := out[c.rank]
	for rank, list := range out {
		e.sendCounts[rank], e.lengths[rank] = len(list), int64(len(list))
	}
	e.sendCounts[c.rank], e.lengths[c.rank] = 0, 0
	if err := Alltoall(c, e.lengths[:c.size], e.lengths[c.size:]); err != nil {
		return nil, err
	}
	for rank, n := range e.lengths[c.size:] {
		e.recvCounts[rank] = int(n)
	}
	total := sum(e.recvCounts)
	e.recv = slices.Grow(e.recv[:0], total)[:total]
	if err := Alltoallv(c, e.pack(out), e.sendCounts, e.recv, e.recvCounts); err != nil {
		return nil, err
	}
	rest := e.recv
	for rank, n := range e.recvCounts {
		e.in[rank], rest = rest[:n:n], rest[n:]
	}
	e.in[c.rank] = own
	return e.in, nil
}

// pack lays the lists for other ranks one after another. A lone list needs no copy.
func (e *Exchanger[T]) pack(out [][]T) []T {
	total := sum(e.sendCounts)
	if lone := slices.Index(e.sendCounts, total); lone >= 0 && !overlap(out[lone], e.recv) {
		return out[lone][:total]
	}
	e.send = slices.Grow(e.send[:0], total)
	for rank, n := range e.sendCounts {
		e.send = append(e.send, out[rank][:n]...)
	}
	return e.send
}
