package compress_test

import (
	"fmt"
	"log"

	"github.com/bfs-rma/bfs-rma/compress"
)

func Example() {
	const bits = 10000
	frontier := make([]uint64, (bits+63)/64)
	for _, v := range []int{7, 4000, 9999} {
		frontier[v/64] |= 1 << (v % 64)
	}

	coder := compress.NewCoder(compress.Auto, 1) // a link of about 1 GB/s
	message := coder.Append(nil, frontier, bits)
	fmt.Println(len(message), "bytes instead of", bits/8)

	visited := make([]uint64, len(frontier))
	visited[0] = 1
	if err := coder.DecodeOr(visited, bits, message); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%b\n", visited[0])
	// Output:
	// 6 bytes instead of 1250
	// 10000001
}

// In Liu's example, process 2 owns v2 and v3 and both are in the frontier. Process 3 has an edge from v2
// but none from v3, so the pruning vector V(3,2) is (1,0) and one bit travels.
func ExamplePack() {
	frontier, keep := []uint64{0b11}, []uint64{0b01}
	coder := compress.NewCoder(compress.None, 0)

	packed, bits := compress.Pack(nil, frontier, keep)
	message := coder.Append(nil, packed, bits)

	// The receiver knows keep too, and so the number of bits.
	arrived, received := make([]uint64, (bits+63)/64), make([]uint64, len(keep))
	if err := coder.DecodeOr(arrived, bits, message); err != nil {
		log.Fatal(err)
	}
	compress.UnpackOr(received, arrived, keep)
	fmt.Printf("sent %d bit; v2=%d v3=%d\n", bits, received[0]&1, received[0]>>1)
	// Output: sent 1 bit; v2=1 v3=0
}
