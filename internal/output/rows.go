package output

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// arcsPerBatch bounds the text that is formatted between two writes.
const arcsPerBatch = 1 << 17

// rows are the sorted, distinct neighbours of one range of vertices.
type rows struct {
	first      int64
	starts     []int64 // of each row, and then the end of the last
	neighbours []int64
}

func (r *rows) row(i int) []int64 { return r.neighbours[r.starts[i]:r.starts[i+1]] }

// arcRule appends the arcs that an edge stands for, each as its row and its neighbour.
type arcRule func(arcs []edgelist.Edge, e edgelist.Edge) []edgelist.Edge

// sortRows gives each rank the rows of its range. It goes through the edges twice, to count and to fill.
func (v *conversion) sortRows(rule arcRule) (*rows, error) {
	each := v.in.Vertices/int64(v.comm.Size()) + 1
	r := &rows{first: min(each*int64(v.comm.Rank()), v.in.Vertices)}
	r.starts = hugemem.Make[int64](int(min(each, v.in.Vertices-r.first)) + 1)
	if err := v.route(rule, each, func(row, _ int64) { r.starts[row-r.first]++ }); err != nil {
		return nil, err
	}
	for i := 1; i < len(r.starts); i++ {
		r.starts[i] += r.starts[i-1]
	}
	arcs := r.starts[len(r.starts)-1]
	if err := v.checkMemory(8 * arcs); err != nil {
		return nil, err
	}
	r.neighbours = hugemem.Make[int64](int(arcs))
	err := v.route(rule, each, func(row, neighbour int64) {
		start := &r.starts[row-r.first]
		*start--
		r.neighbours[*start] = neighbour
	})
	if err != nil {
		return nil, err
	}
	kept := r.neighbours[:0]
	for i := range len(r.starts) - 1 {
		row := r.row(i)
		slices.Sort(row)
		r.starts[i], kept = int64(len(kept)), append(kept, slices.Compact(row)...)
	}
	r.starts[len(r.starts)-1], r.neighbours = int64(len(kept)), kept
	return r, nil
}

func (v *conversion) checkMemory(mine int64) error {
	needs, err := reduce(v.comm, mpi.Sum, mine)
	if err != nil {
		return err
	}
	has, err := memory.OfJob(v.comm)
	if err != nil {
		return err
	}
	return memory.Check("sorting the edges for "+v.path, float64(needs), has)
}

// route hands each arc to the rank that has its row.
func (v *conversion) route(rule arcRule, each int64, take func(row, neighbour int64)) error {
	rounds, err := reduce(v.comm, mpi.Max, int64(v.in.Edges.Chunks()))
	if err != nil {
		return err
	}
	exchanger, out := mpi.NewExchanger[int64](v.comm), make([][]int64, v.comm.Size())
	var arcs []edgelist.Edge
	for i := range int(rounds) {
		arcs = arcs[:0]
		for _, e := range v.chunk(i) {
			arcs = rule(arcs, e)
		}
		for rank := range out {
			out[rank] = out[rank][:0]
		}
		for _, arc := range arcs {
			rank := arc.From / each
			out[rank] = append(out[rank], arc.From, arc.To)
		}
		in, err := exchanger.Exchange(out)
		if err != nil {
			return err
		}
		for _, ends := range in {
			for ; len(ends) > 0; ends = ends[2:] {
				take(ends[0], ends[1])
			}
		}
	}
	return nil
}

// writeRows writes a header made from the number of all arcs, and then the rows.
func (v *conversion) writeRows(r *rows, header func(arcs int64) string, appendRow func(text []byte, vertex int64, row []int64) []byte) error {
	arcs, err := reduce(v.comm, mpi.Sum, int64(len(r.neighbours)))
	if err != nil {
		return err
	}
	cuts := []int{0}
	for i := 1; i < len(r.starts); i++ {
		if last := cuts[len(cuts)-1]; i == len(r.starts)-1 || r.starts[i]-r.starts[last]+int64(i-last) >= arcsPerBatch {
			cuts = append(cuts, i)
		}
	}
	return stream(v.in, v.path, func(s *sink) error {
		if err := s.print(header(arcs)); err != nil {
			return err
		}
		return s.inTurn(len(cuts)-1, func(text []byte, batch int) ([]byte, error) {
			if batch >= 0 {
				for i := cuts[batch]; i < cuts[batch+1]; i++ {
					text = appendRow(text, r.first+int64(i), r.row(i))
				}
			}
			return text, nil
		})
	})
}
