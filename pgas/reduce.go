package pgas

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/bfs-rma/bfs-rma/internal/operate"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Reduce returns, on every rank, op over the value of each rank. Collective.
func Reduce[T mpi.Number](c *mpi.Comm, op mpi.Op, value T) (T, error) {
	values := [1]T{value}
	err := mpi.Allreduce(c, op, values[:])
	return values[0], err
}

func isFloat[T mpi.Number]() bool {
	one := T(1)
	return one/2 != 0
}

// checkOp refuses an operation whose updates of a T cannot be merged in any order.
func checkOp[T mpi.Number](op mpi.Op) error {
	switch op {
	case mpi.Min, mpi.Max:
		return nil
	case mpi.Sum:
		if unsafe.Sizeof(T(0)) > 1 { // Open MPI's vector code saturates a sum of bytes, where other code wraps
			return nil
		}
	case mpi.And, mpi.Or, mpi.Xor:
		if !isFloat[T]() {
			return nil
		}
	}
	return fmt.Errorf("pgas: %v cannot combine values of type %T", op, T(0))
}

// identity is the value that op leaves every other unchanged by.
func identity[T mpi.Number](op mpi.Op) T {
	least, most := bounds[T]()
	switch op {
	case mpi.Min:
		return most
	case mpi.Max:
		return least
	case mpi.And:
		return least + most
	default:
		return 0
	}
}

func bounds[T mpi.Number]() (least, most T) {
	if isFloat[T]() {
		return T(math.Inf(-1)), T(math.Inf(1))
	}
	if least-1 > 0 {
		return 0, least - 1
	}
	least = T(uint64(1) << (8*unsafe.Sizeof(least) - 1))
	return least, least - 1
}

// combineAt combines values[k] into dst[at[k]].
func combineAt[T mpi.Number, I int | int64 | uint32](op mpi.Op, dst []T, at []I, values []T) {
	values = values[:len(at)]
	switch op {
	case mpi.Sum:
		for k, i := range at {
			dst[i] += values[k]
		}
	case mpi.Min:
		for k, i := range at {
			dst[i] = min(dst[i], values[k])
		}
	case mpi.Max:
		for k, i := range at {
			dst[i] = max(dst[i], values[k])
		}
	default:
		for k, i := range at {
			dst[i] = operate.Combine(op, dst[i], values[k])
		}
	}
}

func fill[T mpi.Number](s []T, value T) {
	if value == 0 {
		clear(s)
		return
	}
	for k := range s {
		s[k] = value
	}
}
