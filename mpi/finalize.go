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
	// hushTime lets all ranks leave a barrier, so that none confirms a farewell before it has sent its own.
	hushTime = 500 * time.Millisecond
	// shutdownLimit ends a job whose shutdown hangs in spite of the hush. It must cover a large job's shutdown.
	shutdownLimit = 30 * time.Second
)

func (j *job) finalize() error {
	err := j.close()
	if shutdownCanHang() && !j.world.OneNode() {
		return errors.Join(err, j.finalizeWarily())
	}
	callFinalize.begin()
	return errors.Join(err, callFinalize.end(C.MPI_Finalize()))
}

// finalizeWarily ends a job whose MPI_Finalize can hang. Over TCP, MPICH has each rank wait until the peers that it
// has written to confirm its farewell, and then stop listening. A farewell that comes later is never confirmed.
func (j *job) finalizeWarily() error {
	callFinalize.begin()
	if code := C.rma_barrier(j.world.handle); code != C.MPI_SUCCESS {
		return callFinalize.end(code)
	}
	if socket := envInt("PMI_FD"); socket > 0 && os.Getenv("MPI_LOCALNRANKS") != "" {
		// Once no rank is inside MPI, only the launcher needs a farewell. The rest ends with the process.
		defer noCall.begin()
		if err := askHydra(socket, "barrier_in"); err != nil {
			return err
		}
		return askHydra(socket, "finalize")
	}
	time.Sleep(hushTime)
	defer time.AfterFunc(shutdownLimit, func() {
		abort(fmt.Errorf("%w: the work is done, but MPICH has not shut down in %v", errTimedOut, shutdownLimit), j.world.rank == 0)
	}).Stop()
	return callFinalize.end(C.MPI_Finalize())
}

// askHydra gives MPICH's launcher a command in version 1 of its protocol PMI, and waits for the reply.
func askHydra(socket int, command string) error {
	_, err := unix.Write(socket, []byte("cmd="+command+"\n"))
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
		return fmt.Errorf("mpi: the launcher has not answered at shutdown: %w", err)
	}
	return nil
}
