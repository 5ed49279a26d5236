// Package validate checks the result of a graph kernel against the edges of its input.
//
// A kernel gives a value for each vertex, such as a level, a colour or a score, and [Rules] for what must hold between
// the two ends of an edge. A [Checker] brings each edge together with the values of its ends, wherever they are owned.
// A rule about all of a vertex's edges, such as "one of them leads to its parent", tells the vertex what each edge
// shows; that evidence is combined and returned to the vertex's owner, which judges it.
//
// So that it shares no mistake with what it checks, the package reads the input and never a kernel's own graph,
// and it communicates by two-sided collectives alone.
package validate

import (
	"errors"
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// Rules say what must hold on each edge, for values of type V and evidence of type E.
type Rules[V, E mpi.Number] interface {
	// CheckEdges returns what is wrong with an edge of the batch, or nil. Several threads call it at once.
	CheckEdges(batch *Batch[V, E]) *Finding
}

// MatrixRules can settle the edges of a dense graph 64 at a time. Other rules see each of its edges in a batch.
type MatrixRules[V, E mpi.Number] interface {
	Rules[V, E]
	// RowSieve is given the values of all vertices, and returns a function that several threads call at once.
	// That function is given each vertex with its row of the adjacency matrix, and clears the bits that need no
	// closer look. Each bit that is left goes to CheckEdges as an arc from that neighbour to the vertex.
	RowSieve(values []V) func(vertex int64, row []uint64)
}

// Batch is some edges of the input, self-loops and repeats included. Rules must not change it or keep it.
type Batch[V, E mpi.Number] struct {
	Edges []edgelist.Edge
	// From[k] and To[k] are the values of the ends of Edges[k].
	From, To []V
	// BothWays says that each edge also stands for its reverse. Otherwise it is one arc.
	BothWays bool

	told []testimony[E]
}

// Tell sends evidence to the owner of a vertex, which must be an end of an edge in the batch.
func (b *Batch[V, E]) Tell(vertex int64, evidence E) {
	b.told = append(b.told, testimony[E]{vertex, evidence})
}

// Checker checks any number of results on one graph. Only the MPI goroutine may call its methods.
//
// It holds a V and an E for each vertex that this rank's edges touch, and at most three bits for each vertex of the graph.
type Checker[V, E mpi.Number] struct {
	in     *input.Graph
	comm   *mpi.Comm
	owners pgas.Map
	team   *team.Team

	edges   edgeReader
	ends    *endSet
	values  []V // by slot of ends
	ledger  ledger[E]
	workers []worker[V, E]
	post    *post[V, E]
	round   []int64 // the vertices of one round of the post
}

// New prepares to check results whose values are spread over the ranks by owners. With threads below 1 it takes this
// rank's share of the CPUs. It is collective, and its errors are agreed.
func New[V, E mpi.Number](in *input.Graph, owners pgas.Map, threads int) (*Checker[V, E], error) {
	comm := in.Comm()
	var err error
	if owners.Len() != in.Vertices || owners.Ranks() != comm.Size() {
		err = fmt.Errorf("validate: the ownership map is for %d vertices on %d ranks, but the graph has %d on %d",
			owners.Len(), owners.Ranks(), in.Vertices, comm.Size())
	}
	if err := comm.Agree(err); err != nil {
		return nil, err
	}
	if threads < 1 {
		threads = comm.Threads()
	}
	c := &Checker[V, E]{
		in: in, comm: comm, owners: owners, team: team.New(threads),
		edges:   newEdgeReader(in),
		workers: make([]worker[V, E], threads),
		post:    newPost[V, E](comm, owners),
	}
	c.ends = c.findEnds()
	return c, nil
}

// Check applies rules to every edge. values holds the value of each of this rank's vertices, in order.
//
// What the rules tell a vertex is combined into its element of evidence by op, which is mpi.Sum, mpi.Min or mpi.Max,
// in no fixed order. If they tell nothing, evidence may be nil.
//
// Check is collective, and its errors are agreed. If a rule is broken the error is a [*Violation], and evidence is
// left as it was. Which of several violations is reported may depend on the numbers of ranks and threads.
func (c *Checker[V, E]) Check(rules Rules[V, E], values []V, op mpi.Op, evidence []E) error {
	err := c.checkValues(values)
	if err == nil && op != mpi.Sum && op != mpi.Min && op != mpi.Max {
		err = fmt.Errorf("validate: evidence is combined by sum, min or max, not by %v", op)
	}
	if err := c.comm.Agree(err); err != nil {
		return err
	}
	if err := c.fetchEnds(values); err != nil {
		return err
	}
	c.ledger.reset(op, c.ends)
	if err := c.Agree(c.scan(rules)); err != nil {
		return err
	}
	return c.deliver(evidence)
}

// Fetch appends to dst the values of any vertices, for rules that reach further than one edge. values is as in Check.
// It is collective; each rank asks for its own list, which may be empty. Its errors are agreed.
func (c *Checker[V, E]) Fetch(values []V, vertices []int64, dst []V) ([]V, error) {
	err := c.checkValues(values)
	for _, v := range vertices {
		if err == nil && (v < 0 || v >= c.in.Vertices) {
			err = fmt.Errorf("validate: %d is not one of the %d vertices", v, c.in.Vertices)
		}
	}
	if err := c.comm.Agree(err); err != nil {
		return dst, err
	}
	rounds, err := c.post.rounds(len(vertices))
	for ; err == nil && rounds > 0; rounds-- {
		n := min(len(vertices), c.post.roundLen)
		dst, err = c.post.fetch(values, vertices[:n], dst)
		vertices = vertices[n:]
	}
	return dst, err
}

// Free ends the checker's threads and drops its memory. It is not collective, and freeing twice does nothing.
func (c *Checker[V, E]) Free() error {
	if c.team != nil {
		c.team.Close()
	}
	*c = Checker[V, E]{in: c.in, comm: c.comm}
	return nil
}

func (c *Checker[V, E]) checkValues(values []V) error {
	if c.team == nil {
		return errors.New("validate: the checker has been freed")
	}
	return c.checkLength("values", len(values))
}

func (c *Checker[V, E]) checkLength(what string, length int) error {
	if owned := c.owners.Count(c.comm.Rank()); length != owned {
		return fmt.Errorf("validate: rank %d owns %d vertices, but gave %s for %d", c.comm.Rank(), owned, what, length)
	}
	return nil
}
