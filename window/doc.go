// Package window gives each rank an array that the others can read, write and
// update atomically, without that rank taking part.
//
// Work goes in phases, each ended by [Window.Sync]. Within a phase, an element
// may be read by any number of ranks, or written by one, or updated by any
// number of accumulates and fetch-and-ops that all use the same operation. Its
// owner's loads and stores through [Window.Local] count as reads and writes, so
// the owner too must update by Accumulate what others are updating.
//
// Two transports give the same answers: [Shared] uses loads, stores and CPU
// atomics among the ranks of one node, and [MPI] makes every access an MPI
// call. Across nodes an operation may wait until its target next enters MPI, so
// call [mpi.Comm.Poll] during long local work.
//
// Only the goroutine that may call MPI may call a window's methods. Any
// goroutine may use the slice from Local.
package window
