package input

import (
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/internal/dictionary"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Direction says whether edges lead one way or both.
type Direction uint8

// The values of [Direction].
const (
	AsDeclared Direction = iota // what the input declares, or else undirected with a notice
	Directed
	Undirected
)

// String is "as declared", "directed" or "undirected".
func (d Direction) String() string {
	switch d {
	case Directed:
		return "directed"
	case Undirected:
		return "undirected"
	default:
		return "as declared"
	}
}

// Options say how a graph is opened. The zero value is the default. All ranks give the same.
type Options struct {
	Direction Direction
	// Transpose reverses every edge of a directed graph.
	Transpose bool
	// File overrides what is recognised from the files.
	File format.Options
	// Threads is the number of threads that parse on each rank. The default is the rank's share of the CPUs.
	Threads int
	// Memory is the bytes that all ranks together may use. The default is what their hosts and control groups allow.
	Memory int64
	// Progress, if set, is called now and then on the MPI goroutine of rank 0, with the bytes that all ranks have read.
	// The total is 0 where it is not known.
	Progress func(done, total int64)
}

// Open opens one generator, such as kron:20, or the files that are the parts of one graph. The name - stands for
// standard input, which rank 0 reads. A graph that would not fit the job's memory is refused.
//
// The edges of a file in the binary format stay in that file. Reading them panics if it was since overwritten in place.
//
// It is collective, and its errors are agreed.
func Open(c *mpi.Comm, sources []string, opts Options) (*Graph, error) {
	if len(sources) == 0 {
		return nil, fault.Inputf("no graph was given")
	}
	has := float64(opts.Memory)
	if opts.Memory <= 0 {
		var err error
		if has, err = memory.OfJob(c); err != nil {
			return nil, err
		}
	}
	for _, source := range sources {
		generator, ok, err := generate.Parse(source)
		switch {
		case err != nil:
			return nil, fault.Input(err)
		case ok && len(sources) > 1:
			return nil, fault.Inputf("%s is a generator, and cannot be one of several parts", source)
		case ok:
			return openGenerator(c, source, generator, opts, has)
		}
	}
	return openFiles(c, sources, opts, has)
}

var errTransposeUndirected = fault.Inputf("--transpose needs a directed graph, and this one is undirected: add --directed")

func openGenerator(c *mpi.Comm, spec string, generator generate.Graph, opts Options, has float64) (*Graph, error) {
	g := &Graph{Vertices: generator.Vertices(), Directed: opts.Direction == Directed, Tuples: generator.Tuples(), comm: c}
	g.ids = dictionary.Consecutive(c, 0, g.Vertices)
	needs := memory.ForSparse(g.Vertices, g.Tuples)
	if matrix, ok := generator.(edgelist.Matrix); ok {
		g.Matrix, needs = matrix, memory.ForMatrix(g.Vertices, g.Tuples, matrix.Density())
	}
	switch {
	case opts.File != format.Options{}:
		return nil, fault.Inputf("%s is a generator: --format, --encoding, --header, --separator and --columns are for files", spec)
	case g.Directed && g.Matrix != nil:
		return nil, fault.Inputf("%s is a symmetric matrix, and cannot be read with --directed", spec)
	case opts.Transpose && !g.Directed:
		return nil, errTransposeUndirected
	}
	if err := memory.Check(spec, needs, has); err != nil {
		return nil, err
	}
	g.Memory = int64(needs)
	each, extra := generator.Chunks()/c.Size(), generator.Chunks()%c.Size()
	start := func(rank int) int { return rank*each + min(rank, extra) }
	g.Edges = generated{generator, start(c.Rank()), start(c.Rank() + 1)}
	if opts.Transpose {
		g.Edges = transposed{g.Edges}
	}
	return g, nil
}

// generated is a range of a generator's chunks, which are made again whenever they are read.
type generated struct {
	whole      edgelist.List
	first, end int
}

func (g generated) Chunks() int { return g.end - g.first }

func (g generated) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	return g.whole.AppendChunk(dst, g.first+i)
}

// transposed reverses every edge of a list.
type transposed struct{ edgelist.List }

func (t transposed) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	start := len(dst)
	dst = t.List.AppendChunk(dst, i)
	for k, e := range dst[start:] {
		dst[start+k] = edgelist.Edge{From: e.To, To: e.From}
	}
	return dst
}
