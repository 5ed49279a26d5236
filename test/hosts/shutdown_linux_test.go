package hosts_test

import (
	"errors"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// MPICH's own shutdown tends to hang when only one rank of a pair has sent the other anything since its last flush.
func TestShutdownAfterOneWayTraffic(t *testing.T) {
	for range 12 {
		start(t, []string{"--ranks", "2"}, "one-way").Succeeds()
	}
}

func putOneWay(world *mpi.Comm) error {
	w, err := window.New[uint64](world, 1, window.MPI)
	if err != nil {
		return err
	}
	if world.Rank()%2 == 0 {
		err = w.Put(world.Rank()+1, 0, []uint64{1})
	}
	return errors.Join(err, w.Sync(), w.Free())
}
