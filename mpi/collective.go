package mpi

/*
#include "binding.h"
#cgo noescape rma_allreduce
#cgo nocallback rma_allreduce
#cgo noescape rma_exscan
#cgo nocallback rma_exscan
#cgo noescape rma_bcast
#cgo nocallback rma_bcast
#cgo noescape rma_allgather
#cgo nocallback rma_allgather
#cgo noescape rma_allgatherv
#cgo nocallback rma_allgatherv
*/
import "C"

import (
	"errors"
	"fmt"
)

// Allreduce replaces each value by op over that value on all ranks. It is
// collective, with the same op and length everywhere.
func Allreduce[T Number](c *Comm, op Op, values []T) error {
	if op == Replace {
		return errors.New("mpi: replace is not a reduction")
	}
	if err := op.check(datatypeOf[T]()); err != nil {
		return err
	}
	if err := c.collective(); err != nil || c.size == 1 {
		return err
	}
	c.countFrom(0, len(values)*sizeOf[T]())
	for len(values) > 0 {
		n := min(len(values), maxCountFor[T](op))
		callAllreduce.begin()
		code := C.rma_allreduce(c.handle, address(values), C.int(n), datatypeOf[T](), C.int(op))
		if err := callAllreduce.end(code); err != nil {
			return err
		}
		values = values[n:]
	}
	return nil
}

// Exscan replaces each value by its sum over all lower ranks, which is zero on
// rank 0. It is collective, with the same length everywhere.
func Exscan[T Number](c *Comm, values []T) error {
	if err := c.collective(); err != nil {
		return err
	}
	c.countFrom(c.rank+1, len(values)*sizeOf[T]())
	for rest := values; len(rest) > 0; {
		n := min(len(rest), maxCountFor[T](Sum))
		callExscan.begin()
		if err := callExscan.end(C.rma_exscan(c.handle, address(rest), C.int(n), datatypeOf[T]())); err != nil {
			return err
		}
		rest = rest[n:]
	}
	if c.rank == 0 {
		clear(values)
	}
	return nil
}

// Bcast copies root's values over those of the other ranks. It is collective,
// with the same root and length everywhere.
func Bcast[T Number](c *Comm, root int, values []T) error {
	if err := errors.Join(c.checkRank(root), c.collective()); err != nil {
		return err
	}
	if c.rank == root {
		c.countFrom(0, len(values)*sizeOf[T]())
	}
	return bcast(c, root, values)
}

func bcast[T Number](c *Comm, root int, values []T) error {
	for len(values) > 0 {
		n := min(len(values), maxCount[T]())
		callBcast.begin()
		code := C.rma_bcast(c.handle, address(values), C.int(n), datatypeOf[T](), C.int(root))
		if err := callBcast.end(code); err != nil {
			return err
		}
		values = values[n:]
	}
	return nil
}

// Allgather fills recv with every rank's send, in order of rank. It is
// collective, with the same lengths everywhere. send may be a part of recv.
func Allgather[T Number](c *Comm, send, recv []T) error {
	if len(recv) != len(send)*c.size {
		return fmt.Errorf("mpi: allgather of %d values from each of %d ranks into a buffer of %d",
			len(send), c.size, len(recv))
	}
	if err := c.collective(); err != nil {
		return err
	}
	c.countFrom(0, len(send)*sizeOf[T]())
	return allgather(c, send, recv)
}

func allgather[T Number](c *Comm, send, recv []T) error {
	n := len(send)
	copy(recv[c.rank*n:], send)
	if n == 0 || c.size == 1 {
		return nil
	}
	if len(recv) <= maxCount[T]() {
		callAllgather.begin()
		return callAllgather.end(C.rma_allgather(c.handle, address(recv), C.int(n), datatypeOf[T]()))
	}
	for root := range c.size {
		if err := bcast(c, root, recv[root*n:][:n]); err != nil {
			return err
		}
	}
	return nil
}

// Allgatherv fills the front of recv with every rank's send, in order of rank,
// where rank r sends counts[r] values. It is collective, with the same counts
// everywhere. send may be a part of recv.
func Allgatherv[T Number](c *Comm, send, recv []T, counts []int) error {
	total, err := c.checkCounts(counts, len(recv))
	if err != nil {
		return err
	}
	if len(send) != counts[c.rank] {
		return fmt.Errorf("mpi: rank %d sends %d values, but its count is %d", c.rank, len(send), counts[c.rank])
	}
	if err := c.collective(); err != nil {
		return err
	}
	c.countFrom(0, len(send)*sizeOf[T]())
	copy(recv[sum(counts[:c.rank]):], send)
	if total == 0 || c.size == 1 {
		return nil
	}
	if total <= maxCount[T]() {
		sizes, starts := layOut(c.counts, counts, total)
		callAllgather.begin()
		return callAllgather.end(C.rma_allgatherv(c.handle, address(recv), sizes, starts, datatypeOf[T]()))
	}
	for root, n := range counts {
		if err := bcast(c, root, recv[:n]); err != nil {
			return err
		}
		recv = recv[n:]
	}
	return nil
}

// checkCounts checks that there is a count for each rank and room for them all, and sums them.
func (c *Comm) checkCounts(counts []int, room int) (int, error) {
	if len(counts) != c.size {
		return 0, fmt.Errorf("mpi: %d counts for %d ranks", len(counts), c.size)
	}
	total := 0
	for rank, n := range counts {
		if n < 0 || n > room-total {
			return 0, fmt.Errorf("mpi: the count %d of rank %d does not fit at %d in a buffer of %d", n, rank, total, room)
		}
		total += n
	}
	return total, nil
}

// layOut writes to scratch the sizes and displacements of blocks that lie one
// after another, leaving out those larger than largest.
func layOut(scratch []C.int, counts []int, largest int) (sizes, starts *C.int) {
	at := 0
	for rank, n := range counts {
		if n > largest {
			n = 0
		}
		scratch[rank], scratch[len(counts)+rank] = C.int(n), C.int(at)
		at += n
	}
	return &scratch[0], &scratch[len(counts)]
}

func sum(counts []int) int {
	total := 0
	for _, n := range counts {
		total += n
	}
	return total
}
