package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/kernels/pagerank"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// topVertices is how many of the highest PageRanks the summary names.
const topVertices = 5

func pagerankCommand() *cobra.Command {
	k := &pagerankKernel{damping: 0.85, iterations: 20}
	cmd := &cobra.Command{
		Use:   "pagerank GRAPH",
		Short: "Rank the vertices by PageRank",
		Long:  "Compute PageRank for a fixed number of iterations, as LDBC Graphalytics defines it.",
		Example: `  bfs-rma pagerank links.txt --directed --output ranks.tsv
  mpirun -n 4 bfs-rma pagerank kron:20 --damping 0.9 --iterations 50 --validate`,
	}
	cmd.Flags().Var((*probability)(&k.damping), "damping", "the probability `P` of following an edge, from 0 to 1")
	suggest(cmd, "damping")
	countFlag(cmd, &k.iterations, "iterations", math.MaxInt32, "iterate `N` times")
	return kernelCommand(cmd, k, "each vertex's PageRank")
}

type probability float64

func (p *probability) String() string { return fmt.Sprint(float64(*p)) }
func (p *probability) Type() string   { return "P" }

func (p *probability) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || value < 0 || value > 1 {
		return errors.New("use a number from 0 to 1, such as 0.85")
	}
	*p = probability(value)
	return nil
}

type pagerankKernel struct {
	damping    float64
	iterations int
	*pagerank.Result
}

type pagerankRecord struct {
	Damping    float64        `json:"damping"`
	Iterations int            `json:"iterations"`
	Top        []rankedVertex `json:"top"`
}

type rankedVertex struct {
	number int64
	Vertex string  `json:"vertex"`
	Rank   float64 `json:"rank"`
}

func (k *pagerankKernel) run(g *graph.Graph, transport window.Transport) (used window.Transport, err error) {
	if k.Result, err = pagerank.Run(g, k.damping, k.iterations, transport); err != nil {
		return used, err
	}
	return k.Transport, nil
}

func (k *pagerankKernel) validate(in *input.Graph, owners pgas.Map) error {
	return pagerank.Validate(in, owners, k.damping, k.iterations, k.Scores)
}

func (k *pagerankKernel) write(in *input.Graph, owners pgas.Map, path string) error {
	return output.Ranks(in, owners, path, k.Scores)
}

func (k *pagerankKernel) summarize(in *input.Graph, owners pgas.Map, r *kernelRecord) (string, error) {
	top, err := highestRanked(in, owners, k.Scores)
	r.pagerankRecord = &pagerankRecord{k.damping, k.iterations, top}
	return fmt.Sprintf("%s with damping %v", plural(int64(k.iterations), "iteration"), k.damping), err
}

// highestRanked gives every rank the top vertices of all. Of equal scores, the lower id comes first. It is collective.
func highestRanked(in *input.Graph, owners pgas.Map, scores []float64) ([]rankedVertex, error) {
	c, top := in.Comm(), []rankedVertex{}
	offer := func(v rankedVertex) {
		at, _ := slices.BinarySearchFunc(top, v, func(a, b rankedVertex) int {
			return cmp.Or(cmp.Compare(b.Rank, a.Rank), cmp.Compare(a.number, b.number))
		})
		top = slices.Insert(top, at, v)[:min(len(top)+1, topVertices)]
	}
	for local, score := range scores {
		if len(top) < topVertices || score > top[topVertices-1].Rank {
			offer(rankedVertex{number: owners.Global(c.Rank(), local), Rank: score})
		}
	}
	numbers, ranks := slices.Repeat([]int64{-1}, topVertices*c.Size()), make([]float64, topVertices*c.Size())
	for i, v := range top {
		numbers[topVertices*c.Rank()+i], ranks[topVertices*c.Rank()+i] = v.number, v.Rank
	}
	if err := errors.Join(mpi.Allreduce(c, mpi.Max, numbers), mpi.Allreduce(c, mpi.Max, ranks)); err != nil {
		return nil, err
	}
	top = top[:0]
	for i, number := range numbers {
		if number >= 0 {
			offer(rankedVertex{number: number, Rank: ranks[i]})
		}
	}
	for i, v := range top {
		numbers[i] = v.number
	}
	ids, err := in.IDs(numbers[:len(top)])
	for i, id := range ids {
		top[i].Vertex = id
	}
	return top, err
}

func (r *pagerankRecord) table() *table {
	t := newTable(1, "vertex", "rank")
	for _, v := range r.Top {
		t.add(v.Vertex, strconv.FormatFloat(v.Rank, 'e', 4, 64))
	}
	return t
}
