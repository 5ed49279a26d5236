// Package input opens a graph, from a generator or from files, and spreads its edges over the ranks.
//
// Whatever ids the input uses, the vertices are numbered from 0 in order of id: numerically if all ids are integers,
// and otherwise bytewise. No rank holds all edges or all ids. docs/formats.md says how each format is read.
package input

import (
	"fmt"

	"golang.org/x/text/unicode/norm"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/dictionary"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Graph is a graph as its input lists it, with self-loops and repeats. Only Edges differs between ranks.
// Any goroutine may read the fields, none may change them, and only the MPI goroutine may call the methods.
type Graph struct {
	Vertices int64
	Directed bool
	// Tuples is the length of all ranks' lists together. Where Matrix is set it is the expected length.
	Tuples int64
	// Edges is this rank's share of the list. Any rank may have any edge.
	Edges edgelist.List
	// Matrix is the whole adjacency matrix of dense:N:DENSITY, and otherwise nil.
	Matrix edgelist.Matrix
	// Memory estimates the bytes in which all ranks together build and search the graph.
	Memory int64
	// Files are the files that were read, with those that were found beside them.
	Files []string
	// Notices tell the user what was assumed about the input.
	Notices []string

	comm *mpi.Comm
	ids  *dictionary.Dictionary
}

// FromEdges makes a graph of the edges that each rank gives, which it copies. A vertex's id is its number.
// It is collective, and its errors are agreed.
func FromEdges(c *mpi.Comm, vertices int64, directed bool, mine []edgelist.Edge) (*Graph, error) {
	var edges pairs.Chunk
	err := checkSame(c, vertices, directed)
	for _, e := range mine {
		if err == nil && (min(e.From, e.To) < 0 || max(e.From, e.To) >= vertices) {
			err = fault.Inputf("the edge from %d to %d is outside a graph of %d vertices", e.From, e.To, vertices)
		}
		edges.Add(e.From, e.To)
	}
	if err = c.Agree(err); err != nil {
		return nil, err
	}
	tuples := []int64{int64(len(mine))}
	if err := mpi.Allreduce(c, mpi.Sum, tuples); err != nil {
		return nil, err
	}
	return &Graph{
		Vertices: vertices, Directed: directed, Tuples: tuples[0], Edges: new(pairs.Store).Keep(nil, &edges),
		Memory: int64(memory.ForStored(vertices, tuples[0])),
		comm:   c, ids: dictionary.Consecutive(c, 0, vertices),
	}, nil
}

// checkSame makes sure that the size is possible, and that it and the direction are rank 0's.
func checkSame(c *mpi.Comm, vertices int64, directed bool) error {
	mine := [2]int64{vertices}
	if directed {
		mine[1] = 1
	}
	first := mine
	if err := mpi.Bcast(c, 0, first[:]); err != nil {
		return err
	}
	if first != mine {
		return fmt.Errorf("ranks 0 and %d disagree on the graph's size or direction", c.Rank())
	}
	if vertices < 0 || vertices > pairs.MaxVertices {
		return fault.Inputf("a graph cannot have %d vertices: the limit is 2^48", vertices)
	}
	return nil
}

// Comm is the communicator that the graph is spread over.
func (g *Graph) Comm() *mpi.Comm { return g.comm }

// Vertex is the number of the vertex that the input calls id. It is collective, with the same id on every rank.
func (g *Graph) Vertex(id string) (int64, error) {
	// A keyboard may give an accented letter in another form than the file has.
	found, err := g.Lookup([]string{id, norm.NFC.String(id), norm.NFD.String(id)})
	if err != nil {
		return 0, err
	}
	for _, vertex := range found {
		if vertex != dictionary.Unknown {
			return vertex, nil
		}
	}
	if g.Vertices == 0 {
		return 0, fault.Inputf("the graph has no vertex %q: it is empty", id)
	}
	ends, err := g.IDs([]int64{0, g.Vertices - 1})
	if err != nil {
		return 0, err
	}
	return 0, fault.Inputf("the graph has no vertex %q: its first id is %q and its last %q", id, ends[0], ends[1])
}

// Lookup gives the number of the vertex that has each id, or -1 where none has.
// It is collective; each rank asks for its own list, which may be empty.
func (g *Graph) Lookup(ids []string) ([]int64, error) { return g.ids.Vertices(ids) }

// IDs gives the id of each vertex, as the input wrote it.
// It is collective; each rank asks for its own list, which may be empty. Its errors are agreed.
func (g *Graph) IDs(vertices []int64) ([]string, error) { return g.ids.IDs(vertices) }

// FirstID reports whether the id of every vertex v is known to be first+v, as in a generator or a matrix.
// It is not collective.
func (g *Graph) FirstID() (first int64, consecutive bool) { return g.ids.First() }
