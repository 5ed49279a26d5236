// Package graph builds a distributed graph from its input edges. No rank ever holds all of it.
//
// A vertex has three numbers:
//
//   - its vertex number, from 0 in order of the input's ids, under which [Graph.Owners] spreads the vertices;
//   - its slot at its owner, from 0 by falling degree, so that the vertices that matter most lie together.
//     In a mesh, whose degrees say little, neighbours lie together instead.
//     A vertex with no edge has no slot, except that a dense matrix keeps all its vertices, in order;
//   - its position on one [Side] of a rank's [Block]: the slot for an own vertex, and a later number for a mirrored one.
//
// Vertex numbers and edge counts have 64 bits; slots and positions have 32. Self-loops and repeated edges are dropped.
// A Graph is immutable, and goroutines may share the methods that do not communicate.
// A function whose comment does not say collective is local.
package graph

import (
	"errors"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// Graph is this rank's part of a graph.
type Graph struct {
	comm     *mpi.Comm
	owners   pgas.Map
	grid     pgas.Grid
	threads  int
	directed bool
	edges    int64

	slots   []uint32 // by place among this rank's vertices, or noSlot
	locals  []uint32 // by slot
	degrees []uint32 // by slot
	out, in *Block
}

const noSlot = ^uint32(0)

// Comm is the communicator that the graph is spread over.
func (g *Graph) Comm() *mpi.Comm { return g.comm }

// Owners says which rank owns each vertex. Results are arrays under this map.
func (g *Graph) Owners() pgas.Map { return g.owners }

// Grid says which rank holds each edge. With one row, that is the owner of the edge's source.
// To the grid an arc is the entry (target, source), so the rows of [Graph.Out] belong to a grid column.
func (g *Graph) Grid() pgas.Grid { return g.grid }

// Threads is the number of threads with which this rank built its part.
func (g *Graph) Threads() int { return g.threads }

// Vertices is the number of vertices on all ranks, with or without edges.
func (g *Graph) Vertices() int64 { return g.owners.Len() }

// Edges is the number of distinct edges on all ranks. An undirected edge counts once.
func (g *Graph) Edges() int64 { return g.edges }

// Directed reports whether the edges have a direction.
func (g *Graph) Directed() bool { return g.directed }

// Out is this rank's block of the arcs: a row is a source and a column is a target. An undirected edge is two arcs.
func (g *Graph) Out() *Block { return g.out }

// In is this rank's block of the reversed arcs: a row is a target. For an undirected graph it is the same as Out.
func (g *Graph) In() *Block { return g.in }

// Slot returns the slot of this rank's vertex at a place under [Graph.Owners]. A vertex with no edge may have none.
func (g *Graph) Slot(local int) (slot uint32, ok bool) {
	return g.slots[local], g.slots[local] != noSlot
}

// Locals is the inverse of [Graph.Slot], indexed by slot. The caller must not change it.
func (g *Graph) Locals() []uint32 { return g.locals }

// Degrees is the number of arcs out of each of this rank's vertices, by slot. The caller must not change it.
func (g *Graph) Degrees() []uint32 { return g.degrees }

// Bytes is the memory that this rank's part takes, without any copy that [Block.Transposed] has made.
func (g *Graph) Bytes() int64 {
	bytes := int64(4*(len(g.slots)+len(g.locals)+len(g.degrees))) + g.out.bytes()
	if g.directed {
		bytes += g.in.bytes()
	}
	return bytes
}

// Free releases the graph's communicators. Collective.
func (g *Graph) Free() error {
	return errors.Join(g.out.Rows.Halo.Comm().Free(), g.out.Columns.Halo.Comm().Free())
}
