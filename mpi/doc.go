// Package mpi is a thin binding to MPI-3: communicators, collectives,
// non-blocking messages and raw one-sided windows. MPI's errors, and misuse
// that would crash in C, come back as Go errors. Transfers too large for MPI's
// int counts are split.
//
// A program hands its work to [Main] or [Run], or, if it has initialised MPI
// itself, passes a communicator to [Adopt]. Without a launcher it is one rank.
//
// Only the goroutine that runs the body may call this package, except where a
// comment says otherwise. "Collective" means that every rank of the
// communicator makes the call, in the same order. A call whose comment does not
// say so is local.
//
// # Choosing the MPI
//
// By default the build uses the system's MPI, which pkg-config knows as "mpi".
// The build tags openmpi and mpich choose one of those. The tag mpicc asks
// pkg-config for nothing, so that CC=mpicc, or CGO_CFLAGS and CGO_LDFLAGS, can
// name any other.
package mpi
