package pgas_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// All ranks race for the same bits. Each winner adds its number to a shared sum, so the output is the same on any
// number of ranks.
func Example() {
	err := mpi.Run(func(world *mpi.Comm) error {
		seen, err := pgas.NewBitmap(world, pgas.Cyclic(100, world.Size()), window.Auto)
		if err != nil {
			return err
		}
		defer seen.Free()
		sums, err := pgas.NewAtomicArray[int64](world, pgas.Block(2, world.Size()), mpi.Sum, window.Auto)
		if err != nil {
			return err
		}
		defer sums.Free()

		for _, number := range seen.Claim([]int64{3, 40, 3, 97, 40}, nil) {
			sums.UpdateOne(number%2, number)
		}
		distinct, err := seen.Count()
		if err != nil {
			return err
		}
		if err := sums.Sync(); err != nil {
			return err
		}
		if world.Rank() == 0 {
			fmt.Println(distinct, "numbers, whose even and odd sums are", sums.Gather([]int64{0, 1}, nil))
		}
		return sums.Sync()
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 3 numbers, whose even and odd sums are [40 100]
}

func ExampleMap_Locate() {
	for _, owners := range []pgas.Map{pgas.Block(10, 3), pgas.Cyclic(10, 3)} {
		rank, local := owners.Locate(5)
		fmt.Printf("index 5 is element %d of the %d on rank %d\n", local, owners.Count(rank), rank)
	}
	// Output:
	// index 5 is element 1 of the 4 on rank 1
	// index 5 is element 1 of the 3 on rank 2
}
