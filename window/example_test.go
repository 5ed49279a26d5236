package window_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Every rank tries for one bit on rank 0, and exactly one gets it.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		w, err := window.New[uint64](world, 1, window.Auto)
		if err != nil {
			return err
		}
		defer w.Free()

		const bit = 1 << 5
		old, err := w.FetchAndOp(0, 0, mpi.Or, bit)
		if err != nil {
			return err
		}
		if old&bit == 0 {
			fmt.Println("one rank won the bit")
		}
		return w.Sync()
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: one rank won the bit
}
