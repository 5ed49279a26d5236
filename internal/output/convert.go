package output

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// conversion is the writing of one graph.
type conversion struct {
	in      *input.Graph
	comm    *mpi.Comm
	path    string
	notices []string
	edges   []edgelist.Edge
}

func writerFor(path string) (func(*conversion) error, error) {
	switch extension(path) {
	case ".el", ".edges", ".edgelist", ".txt", ".tsv", ".csv":
		return (*conversion).writeEdgeList, nil
	case ".mtx":
		return (*conversion).writeMatrixMarket, nil
	case ".graph", ".metis":
		return (*conversion).writeMETIS, nil
	case ".bfs":
		return (*conversion).writeBinary, nil
	}
	if path == stdout {
		return (*conversion).writeEdgeList, nil
	}
	return nil, fault.Inputf("the extension of %s names no format that can be written: use .el, .txt, .tsv or .csv for an edge list, "+
		".mtx for Matrix Market, .graph for METIS or .bfs for the binary format", path)
}

// CheckConvert is [Check] for the path of [Convert].
func CheckConvert(c *mpi.Comm, path string, inputs []string) error {
	if _, err := writerFor(path); err != nil {
		return err
	}
	return Check(c, path, inputs)
}

// Convert writes a graph in the format that the extension of path names. The notices say what that format cannot keep.
func Convert(in *input.Graph, path string) (notices []string, err error) {
	write, err := writerFor(path)
	if err != nil {
		return nil, err
	}
	v := &conversion{in: in, comm: in.Comm(), path: path}
	if err := write(v); err != nil {
		return nil, err
	}
	return v.notices, nil
}

func (v *conversion) noticef(format string, args ...any) {
	v.notices = append(v.notices, fmt.Sprintf(format, args...))
}

// chunk is chunk i of this rank's edges, or nothing if there is no such chunk. It is valid until the next call.
func (v *conversion) chunk(i int) []edgelist.Edge {
	if v.edges = v.edges[:0]; i >= 0 && i < v.in.Edges.Chunks() {
		v.edges = v.in.Edges.AppendChunk(v.edges, i)
	}
	return v.edges
}

// tuples is the exact length of the list, which a dense graph only estimates.
func (v *conversion) tuples() (int64, error) {
	if v.in.Matrix == nil {
		return v.in.Tuples, nil
	}
	var n int64
	for i := range v.in.Edges.Chunks() {
		n += int64(len(v.chunk(i)))
	}
	return reduce(v.comm, mpi.Sum, n)
}

func reduce(c *mpi.Comm, op mpi.Op, mine int64) (int64, error) {
	values := []int64{mine}
	err := mpi.Allreduce(c, op, values)
	return values[0], err
}
