package mpi

// #include "binding.h"
import "C"

import (
	"fmt"
	"unsafe"
)

// Number is a type that collectives and windows can carry.
type Number interface {
	~uint8 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~float64
}

// Op is a way to combine two numbers.
type Op int

// And, Or and Xor are bitwise, and so for integers only. Replace is for windows only.
const (
	Sum     Op = C.OP_SUM
	Min     Op = C.OP_MIN
	Max     Op = C.OP_MAX
	And     Op = C.OP_AND
	Or      Op = C.OP_OR
	Xor     Op = C.OP_XOR
	Replace Op = C.OP_REPLACE
)

// String gives the name in lower case.
func (op Op) String() string {
	if op < Sum || op > Replace {
		return fmt.Sprintf("Op(%d)", int(op))
	}
	return [...]string{"sum", "min", "max", "and", "or", "xor", "replace"}[op]
}

func (op Op) check(datatype C.int) error {
	if op < Sum || op > Replace {
		return fmt.Errorf("mpi: unknown operation %v", op)
	}
	if datatype == C.TYPE_FLOAT64 && op >= And && op <= Xor {
		return fmt.Errorf("mpi: %v is not defined for floating-point numbers", op)
	}
	return nil
}

// maxBytes is the most that one MPI call moves. Counts are C ints, and
// libraries also keep sizes in bytes in them. Tests lower it.
var maxBytes = 1 << 30

func maxCount[T Number]() int { return maxBytes / sizeOf[T]() }

// maxCountFor is maxCount for a call that applies op. Open MPI adds bytes with
// saturation in its vector code, so it gets too few of them to use that.
func maxCountFor[T Number](op Op) int {
	if isOpenMPI && sizeOf[T]() == 1 && op == Sum {
		return min(maxBytes, 15)
	}
	return maxCount[T]()
}

func sizeOf[T Number]() int {
	var zero T
	return int(unsafe.Sizeof(zero))
}

// datatypeOf tells the types apart by their arithmetic, which the compiler folds to a constant.
func datatypeOf[T Number]() C.int {
	var zero, one T = 0, 1
	signed := zero-one < zero
	switch {
	case sizeOf[T]() == 1:
		return C.TYPE_UINT8
	case sizeOf[T]() == 4 && signed:
		return C.TYPE_INT32
	case sizeOf[T]() == 4:
		return C.TYPE_UINT32
	case one/2 != zero:
		return C.TYPE_FLOAT64
	case signed:
		return C.TYPE_INT64
	default:
		return C.TYPE_UINT64
	}
}

// address is a slice as C sees it. A *char, unlike a void pointer, needs no run-time check by cgo.
func address[T Number](s []T) *C.char {
	if len(s) == 0 {
		return nil
	}
	return (*C.char)(unsafe.Pointer(&s[0]))
}

func asBytes[T Number](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*sizeOf[T]())
}

func overlap[T Number](a, b []T) bool {
	x, y := uintptr(unsafe.Pointer(address(a))), uintptr(unsafe.Pointer(address(b)))
	return x < y+uintptr(len(b)*sizeOf[T]()) && y < x+uintptr(len(a)*sizeOf[T]())
}
