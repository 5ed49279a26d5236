// Package overhead makes one-sided MPI calls from plain C, for the benchmark of what package window adds to them.
package overhead

/*
#cgo !openmpi,!mpich,!mpicc pkg-config: mpi
#cgo openmpi pkg-config: ompi-c
#cgo mpich pkg-config: mpich
#include <mpi.h>
#include <stdint.h>

enum { PUT, ACCUMULATE, GET, FETCH_AND_OP };

static MPI_Win win;

static void open_window(void) {
	uint64_t *base;
	MPI_Win_allocate(128, sizeof *base, MPI_INFO_NULL, MPI_COMM_WORLD, &base, &win);
	*base = 0;
	MPI_Win_lock_all(MPI_MODE_NOCHECK, win);
}

static void close_window(void) {
	MPI_Win_unlock_all(win);
	MPI_Win_free(&win);
}

static void repeat(int kind, int target, int times, int flush_each) {
	uint64_t operand = 1, fetched;
	for (int i = 0; i < times; i++) {
		switch (kind) {
		case PUT: MPI_Put(&operand, 1, MPI_UINT64_T, target, 0, 1, MPI_UINT64_T, win); break;
		case ACCUMULATE: MPI_Accumulate(&operand, 1, MPI_UINT64_T, target, 0, 1, MPI_UINT64_T, MPI_SUM, win); break;
		case GET: MPI_Get(&fetched, 1, MPI_UINT64_T, target, 0, 1, MPI_UINT64_T, win); break;
		case FETCH_AND_OP: MPI_Fetch_and_op(&operand, &fetched, MPI_UINT64_T, target, 0, MPI_SUM, win); break;
		}
		if (flush_each) MPI_Win_flush(target, win);
	}
	MPI_Win_flush(target, win);
}
*/
import "C"

type operation C.int

const (
	put        operation = C.PUT
	accumulate operation = C.ACCUMULATE
	get        operation = C.GET
	fetchAndOp operation = C.FETCH_AND_OP
)

// openWindow and closeWindow are collective over the world. An MPI error in this package ends the job.
func openWindow()  { C.open_window() }
func closeWindow() { C.close_window() }

// repeatInC makes an operation on one word of the target so many times, and then flushes.
func repeatInC(op operation, target, times int, flushEach bool) {
	flush := C.int(0)
	if flushEach {
		flush = 1
	}
	C.repeat(C.int(op), C.int(target), C.int(times), flush)
}
