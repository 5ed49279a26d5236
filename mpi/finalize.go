package mpi

// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"time"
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
	if launcher, ok := findHydra(); ok {
		// Once no rank is inside MPI, only the launcher needs a farewell. The rest ends with the process.
		defer noCall.begin()
		if err := launcher.ask("barrier_in"); err != nil {
			return err
		}
		return launcher.ask("finalize")
	}
	time.Sleep(hushTime)
	defer time.AfterFunc(shutdownLimit, func() {
		abort(fmt.Errorf("%w: the work is done, but MPICH has not shut down in %v", errTimedOut, shutdownLimit), j.world.rank == 0)
	}).Stop()
	return callFinalize.end(C.MPI_Finalize())
}
