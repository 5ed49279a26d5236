// Package operate does on the CPU what an MPI operation does.
package operate

import "github.com/bfs-rma/bfs-rma/mpi"

// Combine is op on two values. Floats never reach the bitwise operations.
func Combine[T mpi.Number](op mpi.Op, a, b T) T {
	switch op {
	case mpi.Sum:
		return a + b
	case mpi.Min:
		return min(a, b)
	case mpi.Max:
		return max(a, b)
	case mpi.And:
		return T(uint64(a) & uint64(b))
	case mpi.Or:
		return T(uint64(a) | uint64(b))
	case mpi.Xor:
		return T(uint64(a) ^ uint64(b))
	default:
		return b
	}
}
