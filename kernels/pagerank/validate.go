package pagerank

import (
	"fmt"
	"math"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

// tolerance is the relative error that Validate allows: far above what the order of additions can cause.
const tolerance = 1e-8

// Validate checks scores, those of this rank's vertices under owners, to a relative error of 1e-8. A wrong score is a
// [*validate.Violation]. Collective, with the same outcome on every rank.
//
// It repeats the iterations on the input's edges, pushing shares by two-sided messages. Self-loops and repeats do not
// count, so it keeps a copy of the edges without them, at 8 to 16 bytes each.
func Validate(in *input.Graph, owners pgas.Map, damping float64, iterations int, scores []float64) error {
	c := in.Comm()
	if err := checkParameters(c, damping, iterations); err != nil {
		return err
	}
	var err error
	if owners.Len() != in.Vertices || owners.Ranks() != c.Size() || len(scores) != owners.Count(c.Rank()) {
		err = fmt.Errorf("pagerank: the %d scores of rank %d, the ownership map and the graph do not match", len(scores), c.Rank())
	}
	if err := c.Agree(err); err != nil {
		return err
	}
	simple := *in
	simple.Matrix = nil
	if simple.Edges, err = collectDistinct(in, owners); err != nil {
		return err
	}
	checker, err := validate.New[float64, float64](&simple, owners, 0)
	if err != nil {
		return err
	}
	defer checker.Free()

	want, err := iterate(in, checker, len(scores), damping, iterations)
	if err != nil {
		return err
	}
	for local, score := range scores {
		if !(math.Abs(score-want[local]) <= tolerance*want[local]) {
			return checker.Agree(validate.Found("the definition of PageRank", "%v has the score %v, not %v",
				validate.Vertex(owners.Global(c.Rank(), local)), score, want[local]))
		}
	}
	return checker.Agree(nil)
}

func iterate(in *input.Graph, checker *validate.Checker[float64, float64], owned int, damping float64, iterations int) ([]float64, error) {
	n := float64(in.Vertices)
	scores, degrees, shares := slices.Repeat([]float64{1 / n}, owned), make([]float64, owned), make([]float64, owned)
	if err := checker.Check(countArcs{}, shares, mpi.Sum, degrees); err != nil {
		return nil, err
	}
	for range iterations {
		sinks := 0.0
		for local, score := range scores {
			if shares[local] = damping * score / max(degrees[local], 1); degrees[local] == 0 {
				sinks += score
			}
		}
		sinks, err := pgas.Reduce(in.Comm(), mpi.Sum, sinks)
		if err != nil {
			return nil, err
		}
		for local := range scores {
			scores[local] = (1-damping)/n + damping*sinks/n
		}
		if err := checker.Check(pushShares{}, shares, mpi.Sum, scores); err != nil {
			return nil, err
		}
	}
	return scores, nil
}

// countArcs tells each vertex 1 for each arc out of it.
type countArcs struct{}

func (countArcs) CheckEdges(b *validate.Batch[float64, float64]) *validate.Finding {
	for _, e := range b.Edges {
		if b.Tell(e.From, 1); b.BothWays {
			b.Tell(e.To, 1)
		}
	}
	return nil
}

// pushShares tells the target of each arc the value of its source.
type pushShares struct{}

func (pushShares) CheckEdges(b *validate.Batch[float64, float64]) *validate.Finding {
	for k, e := range b.Edges {
		if b.Tell(e.To, b.From[k]); b.BothWays {
			b.Tell(e.From, b.To[k])
		}
	}
	return nil
}

// distinctEdges is the edges that start at this rank's vertices, each once. An undirected one starts at its higher end.
type distinctEdges struct {
	owners  pgas.Map
	rank    int
	targets [][]int64 // by own vertex
}

// verticesAChunk keeps a chunk of edges small on all but the densest graphs.
const verticesAChunk = 64

func (d distinctEdges) Chunks() int { return (len(d.targets) + verticesAChunk - 1) / verticesAChunk }

func (d distinctEdges) AppendChunk(dst []edgelist.Edge, chunk int) []edgelist.Edge {
	for local := chunk * verticesAChunk; local < min((chunk+1)*verticesAChunk, len(d.targets)); local++ {
		from := d.owners.Global(d.rank, local)
		for _, to := range d.targets[local] {
			dst = append(dst, edgelist.Edge{From: from, To: to})
		}
	}
	return dst
}

// collectDistinct sends each edge to the owner of its start, a chunk a round. Collective.
func collectDistinct(in *input.Graph, owners pgas.Map) (distinctEdges, error) {
	c := in.Comm()
	d := distinctEdges{owners, c.Rank(), make([][]int64, owners.Count(c.Rank()))}
	exchanger, out := mpi.NewExchanger[int64](c), make([][]int64, c.Size())
	var edges []edgelist.Edge
	rounds, err := pgas.Reduce(c, mpi.Max, int64(in.Edges.Chunks()))
	for chunk := 0; err == nil && chunk < int(rounds); chunk++ {
		if edges = edges[:0]; chunk < in.Edges.Chunks() {
			edges = in.Edges.AppendChunk(edges, chunk)
		}
		for _, e := range edges {
			if !in.Directed && e.From < e.To {
				e.From, e.To = e.To, e.From
			}
			if rank, local := owners.Locate(e.From); e.From != e.To {
				out[rank] = append(out[rank], int64(local), e.To)
			}
		}
		var arrived [][]int64
		arrived, err = exchanger.Exchange(out)
		for rank, pairs := range arrived {
			for pair := range slices.Chunk(pairs, 2) {
				d.targets[pair[0]] = append(d.targets[pair[0]], pair[1])
			}
			out[rank] = out[rank][:0]
		}
	}
	for local, targets := range d.targets {
		slices.Sort(targets)
		d.targets[local] = slices.Compact(targets)
	}
	return d, err
}
