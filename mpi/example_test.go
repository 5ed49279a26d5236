package mpi_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// The ranks share out the numbers up to 100 and add them up.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		sum := []int64{0}
		for n := world.Rank(); n <= 100; n += world.Size() {
			sum[0] += int64(n)
		}
		if err := mpi.Allreduce(world, mpi.Sum, sum); err != nil {
			return err
		}
		if world.Rank() == 0 {
			fmt.Println(sum[0])
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 5050
}
