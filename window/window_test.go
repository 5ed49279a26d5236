package window_test

import (
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

var transports = []window.Transport{window.Shared, window.MPI}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func TestDisjointCommunicatorsMakeWindowsAtOnce(t *testing.T) {
	mpitest.Run(t, []int{0, 1, 2, 4}, func(t *testing.T, world *mpi.Comm) {
		half, err := world.Split(world.Rank()%2, 0)
		check(t, err)
		for round := range 40 {
			check(t, world.Barrier())
			w, err := window.New[int64](half, 100, transports[round%2])
			check(t, err)
			_, err = w.FetchAndOp(0, 7, mpi.Sum, int64(1+world.Rank()%2))
			check(t, err)
			check(t, w.Accumulate(0, 7, mpi.Sum, []int64{10}))
			check(t, w.Sync())
			check(t, world.Barrier())
			if want := int64(half.Size() * (11 + world.Rank()%2)); half.Rank() == 0 && w.Local()[7] != want {
				t.Fatalf("round %d: the sum is %d, want %d", round, w.Local()[7], want)
			}
			check(t, w.Free())
		}
	})
}
