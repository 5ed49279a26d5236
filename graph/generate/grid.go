package generate

import (
	"cmp"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/fault"
)

const (
	maxVertices = 1 << maxScale
	// gridChunkVertices makes chunks of chunkEdges, since a vertex lists two edges.
	gridChunkVertices = chunkEdges / 2
)

// Grid is a mesh whose vertices are numbered row by row, each joined to those beside, above and below it.
func Grid(width, height int64) (Graph, error) {
	if err := cmp.Or(checkRange("width", width, maxVertices), checkRange("height", height, maxVertices)); err != nil {
		return nil, err
	}
	if width > maxVertices/height {
		return nil, fault.Inputf("the grid must have at most %d vertices", int64(maxVertices))
	}
	return grid{width, height}, nil
}

// Path is the graph that joins each vertex to the next.
func Path(vertices int64) (Graph, error) {
	if err := checkRange("number of vertices", vertices, maxVertices); err != nil {
		return nil, err
	}
	return grid{vertices, 1}, nil
}

type grid struct{ width, height int64 }

func (g grid) Vertices() int64 { return g.width * g.height }
func (g grid) Tuples() int64   { return 2*g.Vertices() - g.width - g.height }
func (g grid) Chunks() int     { return int(ceilDiv(g.Vertices(), gridChunkVertices)) }

func (g grid) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	first := int64(i) * gridChunkVertices
	end := min(first+gridChunkVertices, g.Vertices())
	dst = slices.Grow(dst, 2*int(end-first))
	column, lastRow := first%g.width, g.Vertices()-g.width
	for v := first; v < end; v++ {
		if column++; column < g.width {
			dst = append(dst, edgelist.Edge{From: v, To: v + 1})
		} else {
			column = 0
		}
		if v < lastRow {
			dst = append(dst, edgelist.Edge{From: v, To: v + g.width})
		}
	}
	return dst
}
