package output

import (
	"fmt"
	"math/bits"

	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// writeEdgeList writes the tuples as the input lists them, with self-loops and repeats.
func (v *conversion) writeEdgeList() error {
	names := newNamer(v.in, separatorOf(v.path))
	names.careful = true
	header, err := v.edgeListHeader(names)
	if err != nil {
		return err
	}
	if isolated, err := v.countIsolated(); err != nil {
		return err
	} else if isolated > 0 {
		v.noticef("an edge list cannot hold the %d vertices that have no edge; .bfs, .mtx and .graph keep them", isolated)
	}
	var ends []int64
	return stream(v.in, v.path, func(s *sink) error {
		if err := s.print(header); err != nil {
			return err
		}
		return s.inTurn(v.in.Edges.Chunks(), func(text []byte, i int) ([]byte, error) {
			ends = ends[:0]
			for _, e := range v.chunk(i) {
				ends = append(ends, e.From, e.To)
			}
			if err := names.prepare(ends); err != nil {
				return nil, err
			}
			after := [2]byte{names.separator, '\n'}
			for k, vertex := range ends {
				text = append(names.appendNext(text, vertex), after[k%2])
			}
			return text, nil
		})
	})
}

// edgeListHeader is SNAP's, but for CSV and for .el, whose readers expect nothing but numbers.
func (v *conversion) edgeListHeader(names *namer) (string, error) {
	bare := extension(v.path) == ".el"
	if bare {
		ids, err := v.surveyIDs()
		if err != nil {
			return "", err
		}
		bare = ids.natural
	}
	if v.in.Directed && (bare || names.separator == ',') {
		v.noticef("%s cannot say that the graph is directed: read it with --directed, or write .txt, .mtx or .bfs", v.path)
	}
	switch {
	case bare:
		names.separator = ' '
		return "", nil
	case names.separator == ',':
		return parse.CSVHeader + "\n", nil
	}
	direction := "Undirected"
	if v.in.Directed {
		direction = "Directed"
	}
	tuples, err := v.tuples()
	return fmt.Sprintf("# %s graph\n# Nodes: %d Edges: %d\n%s\n", direction, v.in.Vertices, tuples, parse.TabHeader), err
}

// countIsolated counts the vertices that are in no tuple.
func (v *conversion) countIsolated() (isolated int64, err error) {
	const window = 1 << 31 // vertices a pass, which bounds the bitmap on each rank
	for lo := int64(0); lo < v.in.Vertices; lo += window {
		n := min(window, v.in.Vertices-lo)
		seen := make([]uint64, (n+63)/64)
		for i := range v.in.Edges.Chunks() {
			for _, e := range v.chunk(i) {
				for _, end := range [...]int64{e.From - lo, e.To - lo} {
					if uint64(end) < uint64(n) {
						seen[end>>6] |= 1 << (end & 63)
					}
				}
			}
		}
		if err := mpi.Allreduce(v.comm, mpi.Or, seen); err != nil {
			return 0, err
		}
		isolated += n
		for _, word := range seen {
			isolated -= int64(bits.OnesCount64(word))
		}
	}
	return isolated, nil
}
