// Adopt stands for a program that starts MPI itself and lends a communicator of its own.
package main

/*
#cgo !openmpi,!mpich,!mpicc pkg-config: mpi
#cgo openmpi pkg-config: ompi-c
#cgo mpich pkg-config: mpich
#include <mpi.h>
#include <stddef.h>

static MPI_Comm reversed;

static int start(void) {
	int rank;
	MPI_Init(NULL, NULL);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &reversed);
	return rank;
}
static int lent(void) { return MPI_Comm_c2f(reversed); }
static int null(void) { return MPI_Comm_c2f(MPI_COMM_NULL); }
static void finish(void) {
	MPI_Barrier(reversed);
	MPI_Comm_free(&reversed);
	MPI_Finalize();
}
*/
import "C"

import (
	"errors"
	"fmt"
	"log"
	"runtime"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

func main() {
	runtime.LockOSThread()
	_, early := mpi.Adopt(0)
	own := C.start()
	_, null := mpi.Adopt(int(C.null()))
	again := mpi.Run(nil)

	world, err := mpi.Adopt(int(C.lent()))
	if err != nil {
		log.Fatal(err)
	}
	w, err := window.New[int64](world, 1, window.MPI)
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(w.Accumulate(0, 0, mpi.Sum, []int64{21}), w.Sync()); err != nil {
		log.Fatal(err)
	}
	sum := w.Local()[0]
	if err := world.Free(); err != nil {
		log.Fatal(err)
	}
	C.finish()
	if world.Rank() == 0 {
		fmt.Printf("process %d has the sum %d\n%v\n%v\n%v\n%v\n", own, sum, early, null, again, w.Sync())
	}
}
