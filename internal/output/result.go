package output

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// rowsPerRound is how many rows all ranks format between two writes. More take more memory, and fewer more collectives.
const rowsPerRound = 1 << 17

// Search writes the lines "vertex level parent". The arrays are this rank's under owners, with -1 for unreached.
func Search(in *input.Graph, owners pgas.Map, path string, parents []int64, levels []int32) error {
	return writeTable(in, owners, path, numbers("level", integer, levels), numbers("parent", vertexID, parents))
}

// Components writes the lines "vertex component". A label is a vertex number, and is written as that vertex's id.
func Components(in *input.Graph, owners pgas.Map, path string, labels []int64) error {
	return writeTable(in, owners, path, numbers("component", vertexID, labels))
}

// Colors writes the lines "vertex color".
func Colors[T int32 | uint32 | int64](in *input.Graph, owners pgas.Map, path string, colors []T) error {
	return writeTable(in, owners, path, numbers("color", integer, colors))
}

// Ranks writes the lines "vertex rank", with as many digits as give each number back exactly.
func Ranks(in *input.Graph, owners pgas.Map, path string, ranks []float64) error {
	bits := func(local int) int64 { return int64(math.Float64bits(ranks[local])) }
	return writeTable(in, owners, path, column{"rank", float, len(ranks), bits})
}

// column is this rank's values of one column, each in 64 bits.
type column struct {
	name   string
	kind   kind
	length int
	at     func(local int) int64
}

type kind uint8

const (
	integer  kind = iota
	float         // its bits
	vertexID      // a vertex number, or -1 for an empty field
)

func numbers[T int32 | uint32 | int64](name string, kind kind, values []T) column {
	return column{name, kind, len(values), func(local int) int64 { return int64(values[local]) }}
}

// table writes a result in order of id. In each round every rank formats one range of vertices, whose values their
// owners send to it.
type table struct {
	comm      *mpi.Comm
	owners    pgas.Map
	columns   []column
	namer     *namer
	exchanger *mpi.Exchanger[int64]
	out       [][]int64
	sent      int // of this rank's vertices
}

func writeTable(in *input.Graph, owners pgas.Map, path string, columns ...column) error {
	c := in.Comm()
	t := &table{
		comm: c, owners: owners, columns: columns, namer: newNamer(in, separatorOf(path)),
		exchanger: mpi.NewExchanger[int64](c), out: make([][]int64, c.Size()),
	}
	if err := c.Agree(t.check(in)); err != nil {
		return err
	}
	header := []string{"vertex"}
	for _, col := range columns {
		header = append(header, col.name)
	}
	return stream(in, path, func(s *sink) error {
		var text []byte
		err := s.print(strings.Join(header, string(rune(t.namer.separator))) + "\n")
		each := int64(rowsPerRound/c.Size() + 1)
		for start := int64(0); start < in.Vertices && err == nil; start += each * int64(c.Size()) {
			if text, err = t.appendRound(text[:0], start, each); err == nil {
				err = s.write(text)
			}
		}
		return err
	})
}

func checkOwners(in *input.Graph, owners pgas.Map) error {
	if owners.Len() != in.Vertices || owners.Ranks() != in.Comm().Size() {
		return fmt.Errorf("output: the map is for %d vertices on %d ranks, and the graph has %d on %d",
			owners.Len(), owners.Ranks(), in.Vertices, in.Comm().Size())
	}
	return nil
}

func (t *table) check(in *input.Graph) error {
	if err := checkOwners(in, t.owners); err != nil {
		return err
	}
	for _, col := range t.columns {
		if owned := t.owners.Count(t.comm.Rank()); col.length != owned {
			return fmt.Errorf("output: rank %d has %d values of %s for %d vertices", t.comm.Rank(), col.length, col.name, owned)
		}
		for local := 0; local < col.length && col.kind == vertexID; local++ {
			if v := col.at(local); v < -1 || v >= in.Vertices {
				return fmt.Errorf("output: the %s %d is outside a graph of %d vertices", col.name, v, in.Vertices)
			}
		}
	}
	return nil
}

// appendRound formats this rank's rows of the round that begins at start.
func (t *table) appendRound(text []byte, start, each int64) ([]byte, error) {
	rows, err := t.collect(start, each)
	if err != nil {
		return nil, err
	}
	var named []int64
	for row := range slices.Chunk(rows, 1+len(t.columns)) {
		named = append(named, row[0])
		for i, col := range t.columns {
			if col.kind == vertexID && row[1+i] >= 0 {
				named = append(named, row[1+i])
			}
		}
	}
	if err := t.namer.prepare(named); err != nil {
		return nil, err
	}
	for row := range slices.Chunk(rows, 1+len(t.columns)) {
		text = t.namer.appendNext(text, row[0])
		for i, value := range row[1:] {
			switch text = append(text, t.namer.separator); {
			case t.columns[i].kind == integer:
				text = strconv.AppendInt(text, value, 10)
			case t.columns[i].kind == float:
				text = strconv.AppendFloat(text, math.Float64frombits(uint64(value)), 'g', -1, 64)
			case value >= 0:
				text = t.namer.appendNext(text, value)
			}
		}
		text = append(text, '\n')
	}
	return text, nil
}

// collect gives this rank's rows of a round, each as its vertex and then its values.
func (t *table) collect(start, each int64) ([]int64, error) {
	me := t.comm.Rank()
	for rank := range t.out {
		t.out[rank] = t.out[rank][:0]
	}
	for owned := t.owners.Count(me); t.sent < owned; t.sent++ {
		rank := (t.owners.Global(me, t.sent) - start) / each
		if rank >= int64(len(t.out)) {
			break
		}
		for _, col := range t.columns {
			t.out[rank] = append(t.out[rank], col.at(t.sent))
		}
	}
	in, err := t.exchanger.Exchange(t.out)
	if err != nil {
		return nil, err
	}
	in, width := slices.Clone(in), len(t.columns)
	lo := min(start+int64(me)*each, t.owners.Len())
	hi := min(lo+each, t.owners.Len())
	rows := make([]int64, 0, int(hi-lo)*(1+width))
	for vertex := lo; vertex < hi; vertex++ {
		owner, _ := t.owners.Locate(vertex)
		rows, in[owner] = append(append(rows, vertex), in[owner][:width]...), in[owner][width:]
	}
	return rows, nil
}
