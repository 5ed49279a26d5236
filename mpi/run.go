package mpi

// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

var started atomic.Bool

// Run initialises MPI, calls body on every rank, and finalises MPI, freeing
// what body has not. A process can call it once. Across hosts it does without the
// MPI_Finalize of MPICH 4.0 and 4.1 where it can, since that may hang.
//
// A panic in body counts as an error. If body returns on all ranks, Run returns
// on all of them what [Comm.Agree] makes of their errors. If it fails on some
// ranks while others go on, or wait for them, Run does not return: after two
// seconds one rank prints its error and the whole job exits with its code.
// SIGINT and SIGTERM end the job likewise. See also [OnAbort] and [SetTimeout].
func Run(body func(world *Comm) error) error { return run(body, func(error) {}) }

// Main is [Run] for a main function: it prints an error once, not once a rank,
// and exits, with code 0 only on success.
func Main(body func(world *Comm) error) {
	os.Exit(fault.Code(run(body, complain)))
}

// run calls report on one rank if it is going to return an error, early enough
// that the launcher cannot yet have killed that rank for the exit of another.
func run(body func(world *Comm) error, report func(error)) error {
	if started.Swap(true) || C.rma_is_active() != 0 {
		err := errors.New("mpi: MPI can be initialised only once in a process; use Adopt if the program does that itself")
		report(err)
		return err
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	stopWatching := watchSignals()

	j, err := start()
	if err != nil {
		abort(err, true)
	}
	number, err := checkLauncher(j.world.size)
	if err == nil {
		number, err = j.world.rank, j.conclude(j.protect(body))
	} else if number != 0 {
		time.Sleep(patience) // nothing else keeps this process from ending the first before it has spoken
	}
	stopWatching() // the launcher's signal, once another rank has exited with this outcome, is no second error
	if err != nil && number == 0 {
		report(err)
	}
	if failed := j.finalize(); failed != nil && err == nil {
		report(failed)
		return failed
	}
	return err
}

func start() (*job, error) {
	configure()
	var world C.handle
	callInit.begin()
	if err := callInit.end(C.rma_init(&world)); err != nil {
		return nil, err
	}
	j, err := openJob(world, false)
	if err != nil {
		return nil, err
	}
	j.cpus.limitGo()
	return j, nil
}

// protect calls body and turns its panic into an error.
func (j *job) protect(body func(world *Comm) error) (err error) {
	returned := false
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic on rank %d: %v\n\n%s", j.world.rank, cause, debug.Stack())
		} else if !returned {
			abort(fmt.Errorf("rank %d ended its goroutine without returning", j.world.rank), true)
		}
	}()
	err = body(j.world)
	returned = true
	return err
}

// Adopt makes a world from an intracommunicator of a program that has
// initialised MPI itself, given as the result of MPI_Comm_c2f. It is collective.
//
// The world works on a duplicate, so its messages never meet the program's. Use
// it from a goroutine locked to a thread that may call MPI, and free it before
// MPI_Finalize. Signals, errors and GOMAXPROCS stay the program's business.
// Across hosts under Debian's Open MPI 4, start the program with OMPI_MCA_osc=^ucx.
func Adopt(fortranHandle int) (*Comm, error) {
	if C.rma_is_active() == 0 {
		return nil, errors.New("mpi: Adopt needs MPI to be initialised, and not yet finalised")
	}
	theirs := C.rma_comm_f2c(C.int(fortranHandle))
	if theirs == 0 {
		return nil, fmt.Errorf("mpi: %d is not the Fortran handle of a communicator", fortranHandle)
	}
	var ours C.handle
	callComm.begin()
	if err := callComm.end(C.rma_comm_dup(theirs, &ours)); err != nil {
		return nil, err
	}
	j, err := openJob(ours, true)
	if err != nil {
		return nil, err
	}
	return j.world, nil
}
