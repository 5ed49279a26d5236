package mpi

/*
#include "binding.h"
#cgo noescape rma_isend
#cgo nocallback rma_isend
#cgo noescape rma_irecv
#cgo nocallback rma_irecv
#cgo noescape rma_complete
#cgo nocallback rma_complete
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
)

// AnySource in place of a rank lets [Comm.Irecv] take a message from whichever rank sends first.
const AnySource = -1

// Every MPI allows tags up to 32767. The last is kept for the pieces of large collectives.
const pieceTag = 32767

type direction bool

const sending, receiving direction = true, false

// A Request follows one message at a time. The zero value is idle, and a
// request is idle again, and can be reused, once its message is complete. It
// must not be copied.
type Request struct {
	job           *job // nil while idle
	handle        C.handle
	pin           runtime.Pinner
	source, bytes int
}

// Isend starts to send data, at most 1 GiB, to a rank, with a tag from 0 to
// 32766. data must not change until r is complete. Messages between two ranks
// with one tag arrive in order.
func (c *Comm) Isend(r *Request, rank, tag int, data []byte) error {
	if err := errors.Join(c.checkRank(rank), checkMessage(tag, data)); err != nil {
		return err
	}
	if err := c.start(r, sending, rank, tag, data); err != nil {
		return err
	}
	c.count(rank, len(data))
	return nil
}

// Irecv starts to receive a message of at most len(into) bytes with the given
// tag from a rank or from [AnySource]. into must be left alone until r is complete.
func (c *Comm) Irecv(r *Request, rank, tag int, into []byte) error {
	err := checkMessage(tag, into)
	if err == nil && rank != AnySource {
		err = c.checkRank(rank)
	}
	if err != nil {
		return err
	}
	return c.start(r, receiving, rank, tag, into)
}

func checkMessage(tag int, buffer []byte) error {
	if tag < 0 || tag >= pieceTag {
		return fmt.Errorf("mpi: tag %d is not between 0 and %d", tag, pieceTag-1)
	}
	if len(buffer) > maxBytes {
		return fmt.Errorf("mpi: a message of %d bytes is above the limit of %d", len(buffer), maxBytes)
	}
	return nil
}

func (c *Comm) start(r *Request, way direction, rank, tag int, buffer []byte) error {
	if c.freed {
		return errFreedComm
	}
	if r.active() {
		return errors.New("mpi: the request is still in use")
	}
	if len(buffer) > 0 {
		r.pin.Pin(&buffer[0])
	}
	var code C.int
	if way == sending {
		code = C.rma_isend(c.handle, address(buffer), C.int(len(buffer)), C.int(rank), C.int(tag), &r.handle)
	} else {
		code = C.rma_irecv(c.handle, address(buffer), C.int(len(buffer)), C.int(rank), C.int(tag), &r.handle)
	}
	if err := callMessage.end(code); err != nil {
		r.pin.Unpin()
		return err
	}
	r.job = c.job
	c.job.requests[r] = struct{}{}
	return nil
}

// startPieces moves a buffer of any size as several messages, unless something has failed before.
func (c *Comm) startPieces(requests []*Request, err error, way direction, rank int, buffer []byte) ([]*Request, error) {
	for piece := range slices.Chunk(buffer, maxBytes) {
		if err != nil {
			break
		}
		r := new(Request)
		requests, err = append(requests, r), c.start(r, way, rank, pieceTag, piece)
	}
	return requests, err
}

// active reports whether a message was started and has not yet been seen to complete.
func (r *Request) active() bool { return r.job != nil }

// Test reports whether the message is complete, without waiting. An idle request is complete.
func (r *Request) Test() (bool, error) {
	err := r.complete(0)
	return !r.active(), err
}

// Wait returns once the message is complete.
func (r *Request) Wait() error { return r.complete(1) }

// Received gives the sender and the length of the message that a completed [Comm.Irecv] took.
func (r *Request) Received() (rank, bytes int) { return r.source, r.bytes }

// Cancel withdraws a receive that no message is going to match.
func (r *Request) Cancel() error {
	if !r.active() {
		return nil
	}
	r.source, r.bytes = AnySource, 0
	callMessage.begin()
	return r.finish(C.rma_cancel(r.handle))
}

func (r *Request) complete(wait C.int) error {
	if !r.active() {
		return nil
	}
	// To the watchdog, a run of fruitless tests is one long wait.
	if call(current.Load()) != callMessage {
		callMessage.begin()
	}
	var done, source, bytes C.int
	code := C.rma_complete(r.handle, wait, &done, &source, &bytes)
	if code == C.MPI_SUCCESS && done == 0 {
		return nil
	}
	r.source, r.bytes = int(source), int(bytes)
	return r.finish(code)
}

func (r *Request) finish(code C.int) error {
	r.pin.Unpin()
	delete(r.job.requests, r)
	r.job = nil
	return callMessage.end(code)
}
