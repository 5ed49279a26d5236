// Adopt stands for a program that initialises MPI itself, here through C, and uses pgas on a communicator of its own.
// The even and the odd ranks form two teams, and each team adds up its members' ranks.
//
//	mpirun -n 4 adopt
package main

/*
#cgo !openmpi,!mpich,!mpicc pkg-config: mpi
#cgo openmpi pkg-config: ompi-c
#cgo mpich pkg-config: mpich
#include <mpi.h>
#include <stddef.h>

static MPI_Comm team;

static int start(void) {
	int rank;
	MPI_Init(NULL, NULL);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &team);
	return rank;
}

static int team_handle(void) { return MPI_Comm_c2f(team); }

static void finish(void) {
	MPI_Comm_free(&team);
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
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func main() {
	runtime.LockOSThread()
	rank := int64(C.start())

	team, err := mpi.Adopt(int(C.team_handle()))
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(addRanks(team, rank), team.Free()); err != nil {
		log.Fatal(err)
	}
	C.finish()
}

func addRanks(team *mpi.Comm, rank int64) error {
	sum, err := pgas.NewAtomicArray[int64](team, pgas.Block(1, team.Size()), mpi.Sum, window.Auto)
	if err != nil {
		return err
	}
	defer sum.Free()
	sum.UpdateOne(0, rank)
	if err := sum.Sync(); err != nil {
		return err
	}
	if team.Rank() == 0 {
		fmt.Printf("the ranks of team %d add up to %d\n", rank%2, sum.Local()[0])
	}
	return nil
}
