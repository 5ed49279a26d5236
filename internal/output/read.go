package output

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/blocks"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// readSize is how much of a result rank 0 parses between two exchanges.
const readSize = 1 << 20

// Tree is the result of a search, for this rank's vertices, with -1 for those that were not reached.
// Parents or Levels is nil on all ranks if the file has none.
type Tree struct {
	Root    int64
	Parents []int64
	Levels  []int32
}

// ReadSearch reads a result file on rank 0 and spreads it by owners. A root of -1 is taken from the file.
// A file that cannot be parsed is bad input; one that is no result for this graph is a plain failure.
func ReadSearch(in *input.Graph, owners pgas.Map, path string, root int64) (*Tree, error) {
	if err := checkOwners(in, owners); err != nil {
		return nil, err
	}
	c := in.Comm()
	r := &reader{in: in, comm: c, owners: owners, label: source.Label(path), exchanger: mpi.NewExchanger[int64](c)}
	var err error
	if c.Rank() == 0 {
		var f *source.File
		if f, err = source.Open(path, ""); err == nil {
			defer f.Close()
			err = r.start(f)
		}
	}
	columns := []int64{int64(r.layout.Level), int64(r.layout.Parent)}
	if err = cmp.Or(c.Agree(r.badInput(err)), mpi.Bcast(c, 0, columns)); err != nil {
		return nil, err
	}
	owned := owners.Count(c.Rank())
	r.tree = Tree{root, slices.Repeat([]int64{-1}, owned), slices.Repeat([]int32{-1}, owned)}
	r.listed = make([]bool, owned)
	for more := true; more; {
		if more, err = r.readBlock(); err != nil {
			return nil, err
		}
	}
	if err := r.finish(columns[0] >= 0, columns[1] >= 0); err != nil {
		return nil, err
	}
	return &r.tree, nil
}

type reader struct {
	in        *input.Graph
	comm      *mpi.Comm
	owners    pgas.Map
	label     string
	exchanger *mpi.Exchanger[int64]
	tree      Tree
	listed    []bool

	// The rest is set on rank 0 alone.
	layout parse.ResultLayout
	cutter *blocks.Cutter
	text   []byte
	before int64 // lines
	rows   []parse.ResultRow
}

func (r *reader) start(f *source.File) (err error) {
	if r.layout, err = parse.RecognizeResult(f); err == nil {
		r.before = lines.Count(f.Head[:r.layout.Offset])
		r.cutter = &blocks.Cutter{From: f.Content(r.layout.Offset), Size: readSize, Whole: lines.Whole}
	}
	return err
}

func (r *reader) badInput(err error) error {
	if at, ok := errors.AsType[*lines.Error](err); ok {
		return fault.Input(r.errorAt(at.Offset, "%w", err))
	} else if err != nil {
		return fault.Inputf("%s: %w", r.label, source.Cause(err))
	}
	return nil
}

func (r *reader) errorAt(offset int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.label, r.before+1+lines.Count(r.text[:offset]), fmt.Errorf(format, args...))
}

// readBlock reads some rows and sends them to their owners.
func (r *reader) readBlock() (more bool, err error) {
	var ids []string
	read := []int64{1}
	if r.rows = r.rows[:0]; r.comm.Rank() == 0 {
		r.before += lines.Count(r.text)
		if r.text, err = r.cutter.Next(r.text); errors.Is(err, io.EOF) {
			read[0], err = 0, nil
		} else if err == nil {
			r.rows, err = r.layout.AppendRows(r.rows, r.text)
		}
		for _, row := range r.rows {
			ids = append(ids, row.Vertex, row.Parent)
		}
	}
	if err = cmp.Or(r.comm.Agree(r.badInput(err)), mpi.Bcast(r.comm, 0, read)); err != nil || read[0] == 0 {
		return false, err
	}
	vertices, err := lookup(r.in, ids)
	if err != nil {
		return false, err
	}
	out, err := r.address(vertices)
	if err = r.comm.Agree(err); err != nil {
		return false, err
	}
	in, err := r.exchanger.Exchange(out)
	if err != nil {
		return false, err
	}
	return true, r.keep(in[0])
}

// address packs each row for its owner, as its place there, its level and its parent.
func (r *reader) address(vertices []int64) ([][]int64, error) {
	out := make([][]int64, r.comm.Size())
	for i, row := range r.rows {
		vertex, parent := vertices[2*i], vertices[2*i+1]
		if r.layout.Level >= 0 && row.Level < 0 && parse.IsNothing(row.Parent) {
			parent = -1 // even if some vertex has that id
		}
		switch {
		case vertex < 0:
			return nil, r.errorAt(row.Offset, "the graph has no vertex %s", lines.Show([]byte(row.Vertex)))
		case parent < 0 && !parse.IsNothing(row.Parent):
			return nil, r.errorAt(row.Offset, "the parent %s is no vertex of the graph", lines.Show([]byte(row.Parent)))
		case row.Level >= math.MaxInt32:
			return nil, r.errorAt(row.Offset, "the level %d is deeper than any search can go", row.Level)
		}
		rank, local := r.owners.Locate(vertex)
		out[rank] = append(out[rank], int64(local), row.Level, parent)
	}
	return out, nil
}

func (r *reader) keep(rows []int64) error {
	twice := -1
	for row := range slices.Chunk(rows, 3) {
		local := int(row[0])
		if r.listed[local] {
			twice = local
		}
		r.listed[local], r.tree.Levels[local], r.tree.Parents[local] = true, int32(row[1]), row[2]
	}
	return r.refuse(twice, "%s: the vertex %q is listed twice")
}

// lowest is the lowest of the vertices that the ranks give by their place, where -1 stands for none.
func (r *reader) lowest(local int) (int64, error) {
	vertex := int64(math.MaxInt64)
	if local >= 0 {
		vertex = r.owners.Global(r.comm.Rank(), local)
	}
	vertex, err := reduce(r.comm, mpi.Min, vertex)
	if vertex == math.MaxInt64 {
		vertex = -1
	}
	return vertex, err
}

// refuse is an error about the file and a vertex, if any rank gives one.
func (r *reader) refuse(local int, format string) error {
	vertex, err := r.lowest(local)
	if err != nil || vertex < 0 {
		return err
	}
	id, err := r.in.IDs([]int64{vertex})
	if err != nil {
		return err
	}
	return fmt.Errorf(format, r.label, id[0])
}

// finish finds the root. A file may leave out all unreached vertices, but one that lists some must be complete.
func (r *reader) finish(hasLevels, hasParents bool) error {
	t, root := &r.tree, -1
	var unreached int64
	for local, listed := range slices.Backward(r.listed) {
		if listed && t.Levels[local] < 0 && t.Parents[local] < 0 {
			unreached++
		}
		if t.Levels[local] == 0 || !hasLevels && t.Parents[local] == r.owners.Global(r.comm.Rank(), local) {
			root = local
		}
	}
	unreached, err := reduce(r.comm, mpi.Sum, unreached)
	if err == nil && unreached > 0 {
		err = r.refuse(slices.Index(r.listed, false), "%s: is incomplete: it has no line for the vertex %q")
	}
	if err == nil && t.Root < 0 {
		if t.Root, err = r.lowest(root); err == nil && t.Root < 0 {
			err = fmt.Errorf("%s: has no root: a vertex at level 0, or one that is its own parent", r.label)
		}
	}
	if !hasLevels {
		t.Levels = nil
	}
	if !hasParents {
		t.Parents = nil
	}
	return err
}
