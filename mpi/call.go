package mpi

// #include "binding.h"
import "C"

import (
	"fmt"
	"strings"
	"sync/atomic"
)

// A call is something that a rank can be waiting for inside MPI.
type call uint8

const (
	noCall call = iota
	callInit
	callFinalize
	callEnd
	callComm
	callBarrier
	callAllreduce
	callExscan
	callBcast
	callAllgather
	callAlltoall
	callMessage
	callWinOpen
	callWinFree
	callWinSync
	callFlush
	callAwait
	callPut
	callGet
	callAccumulate
	callGetAccumulate
)

var callNames = [...]string{
	callInit:          "the start of MPI",
	callFinalize:      "the shutdown of MPI",
	callEnd:           "the barrier at the end of the job",
	callComm:          "an operation on a communicator",
	callBarrier:       "a barrier",
	callAllreduce:     "an allreduce",
	callExscan:        "a prefix sum",
	callBcast:         "a broadcast",
	callAllgather:     "an allgather",
	callAlltoall:      "an all-to-all exchange",
	callMessage:       "a message",
	callWinOpen:       "the creation of a window",
	callWinFree:       "the release of a window",
	callWinSync:       "the synchronisation of a window",
	callFlush:         "the flush of a window",
	callAwait:         "the puts of another rank",
	callPut:           "a one-sided put",
	callGet:           "a one-sided get",
	callAccumulate:    "a one-sided accumulate",
	callGetAccumulate: "a one-sided fetch-and-op",
}

// While a time limit is set, current tells the watchdog which call is under
// way: a serial number above the call's own eight bits.
var (
	watched atomic.Bool
	current atomic.Uint64
)

func (k call) begin() {
	if watched.Load() {
		current.Store((current.Load()>>8+1)<<8 | uint64(k))
	}
}

// end turns the call's result into an error.
func (k call) end(code C.int) error {
	noCall.begin()
	if code == C.MPI_SUCCESS {
		return nil
	}
	return k.failure(code)
}

func (k call) failure(code C.int) error {
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var length C.int
	C.MPI_Error_string(code, &text[0], &length)
	cause := strings.Join(strings.Fields(C.GoStringN(&text[0], length)), " ")
	return fmt.Errorf("mpi: %s failed: %s", callNames[k], cause)
}
