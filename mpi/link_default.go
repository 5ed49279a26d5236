//go:build !openmpi && !mpich && !mpicc

package mpi

// #cgo pkg-config: mpi
import "C"
