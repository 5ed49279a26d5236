// Package pgas spreads arrays, bitmaps and queues over the ranks of an MPI communicator, and lets any rank use any
// part of them without the owner's help. docs/tutorial.md writes a graph kernel with it, and docs/library.md is its manual.
//
// A [Map] says which rank owns each index. [Array], [AtomicArray] and [Bitmap] are addressed by those indices, and
// merge each batch into a few one-sided operations. [Queue] carries items to a rank. Over a [Halo], which is the
// vertices that a rank has edges to, [HaloArray] and [Mirror] keep local copies of other ranks' values and frontiers.
//
// # Phases
//
// Work goes in phases, each ended by a structure's Sync. What any rank did before a Sync is visible to all after it.
// Within a phase an element is read by any ranks, or written by one, or atomically updated by any.
//
// # Errors
//
// The methods for inner loops return no error. The first that fails, as on an index out of range or after Free, is
// remembered, and that rank's later ones do nothing. The next Sync returns the error on every rank, so that all leave
// their loops together. A constructor fails on all ranks if they disagree on its arguments.
//
// # Collectives and goroutines
//
// "Collective" means that every rank of the structure's communicator makes the call, in the same order. A function
// whose comment does not say so is local. Free is collective but does not wait for the others, so it is safe to defer.
// Only the goroutine that may call MPI may use a structure, except where a comment says otherwise.
package pgas
