package mpitest_test

import (
	"fmt"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// A test names its rank counts, and is otherwise an ordinary test.
func ExampleRun() {
	_ = func(t *testing.T) { // func TestCount(t *testing.T)
		mpitest.Run(t, []int{1, 2, 7}, func(t *testing.T, world *mpi.Comm) {
			count := []int64{1}
			if err := mpi.Allreduce(world, mpi.Sum, count); err != nil || count[0] != int64(world.Size()) {
				t.Errorf("counted %d ranks: %v", count[0], err)
			}
		})
	}
}

func ExampleSupports() {
	fmt.Println(mpitest.Supports(2))
	// Output: true
}
