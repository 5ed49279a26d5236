package mpi

// #include "binding.h"
import "C"

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// hushTime should cover how far apart ranks can leave a barrier. A job that needs it ends so much later.
	hushTime = 500 * time.Millisecond
	// shutdownLimit ends a job whose shutdown hangs in spite of the hush. It must cover a large job's shutdown.
	shutdownLimit = 30 * time.Second
)

func (j *job) finalize() error {
	err := j.close()
	if needsHush && !j.world.OneNode() {
		err = errors.Join(err, j.hush())
		defer time.AfterFunc(shutdownLimit, func() {
			abort(fmt.Errorf("%w: the work is done, but MPICH has not shut down in %v", errTimedOut, shutdownLimit), j.world.rank == 0)
		}).Stop()
	}
	callFinalize.begin()
	return errors.Join(err, callFinalize.end(C.MPI_Finalize()))
}

// hush returns once no rank is inside MPI. In its shutdown over TCP, MPICH has
// each rank wait for its peers to confirm its farewell, and then stop listening.
// A rank that confirms one before it has sent its own therefore waits for ever.
func (j *job) hush() error {
	callFinalize.begin()
	if code := C.rma_barrier(j.world.handle); code != C.MPI_SUCCESS {
		return callFinalize.end(code)
	}
	if socket := envInt("PMI_FD"); socket > 0 && os.Getenv("MPI_LOCALNRANKS") != "" {
		return hydraBarrier(socket)
	}
	time.Sleep(hushTime)
	return nil
}

// hydraBarrier is a barrier that goes through MPICH's launcher, in version 1 of its protocol PMI.
func hydraBarrier(socket int) error {
	_, err := unix.Write(socket, []byte("cmd=barrier_in\n"))
	var reply []byte
	for err == nil && !bytes.HasSuffix(reply, []byte("\n")) {
		var next [64]byte
		switch n, failed := unix.Read(socket, next[:]); {
		case n > 0:
			reply = append(reply, next[:n]...)
		case failed == nil:
			err = unix.ECONNRESET
		case !errors.Is(failed, unix.EINTR):
			err = failed
		}
	}
	if err != nil {
		return fmt.Errorf("mpi: the launcher's barrier failed: %w", err)
	}
	return nil
}
