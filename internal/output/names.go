package output

import (
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// namer writes vertices as the input wrote them.
type namer struct {
	in        *input.Graph
	separator byte
	// careful also quotes what a reader of edge lists could take for a comment, a rule or the header.
	careful bool

	first       int64
	consecutive bool
	ids         []string // those asked for and not yet written
}

func newNamer(in *input.Graph, separator byte) *namer {
	n := &namer{in: in, separator: separator}
	n.first, n.consecutive = in.FirstID()
	return n
}

// separatorOf is that of a table written to path.
func separatorOf(path string) byte {
	if extension(path) == ".csv" {
		return ','
	}
	return '\t'
}

// prepare fetches the ids of the vertices that will be written next, in that order. It is collective.
func (n *namer) prepare(vertices []int64) (err error) {
	if !n.consecutive {
		n.ids, err = n.in.IDs(vertices)
	}
	return err
}

// appendNext appends the next of the prepared vertices.
func (n *namer) appendNext(dst []byte, vertex int64) []byte {
	if n.consecutive {
		return strconv.AppendInt(dst, n.first+vertex, 10)
	}
	id := n.ids[0]
	n.ids = n.ids[1:]
	quote := n.careful && (id[0] == '#' || id[0] == '%' || id == "source" || strings.Contains(id, "---"))
	return lines.AppendField(dst, id, n.separator, quote)
}

// lookup finds the vertices that a result names, also where another program has respelt them: pandas writes 7 as 7.0 in
// a column that has gaps, and some systems store accents apart from their letters. It is collective.
func lookup(in *input.Graph, names []string) ([]int64, error) {
	vertices, err := in.Lookup(names)
	if err != nil {
		return nil, err
	}
	var places []int
	var usual []string
	for i, vertex := range vertices {
		if vertex < 0 && names[i] != "" {
			places, usual = append(places, i), append(usual, string(ids.UsualSpelling([]byte(strings.TrimSuffix(names[i], ".0")))))
		}
	}
	found, err := in.Lookup(usual)
	for i, vertex := range found {
		vertices[places[i]] = vertex
	}
	return vertices, err
}
