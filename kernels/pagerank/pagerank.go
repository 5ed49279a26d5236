// Package pagerank computes PageRank on a distributed graph, as LDBC Graphalytics defines it.
//
// All n vertices start at 1/n. In each of a fixed number of iterations a vertex passes the fraction damping of its
// score along its arcs in equal shares, or to all vertices if it has none, and the rest is spread over all vertices.
// Shares are pulled: they go to the ranks that mirror their vertex, and each row of the reversed arcs adds them up.
package pagerank

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// rowsATurn is what a thread takes at a time: less contention against an even end, since the first rows are the longest.
const rowsATurn = 256

// Result is the PageRank of a graph.
type Result struct {
	// Scores holds the PageRank of each of this rank's vertices under [graph.Graph.Owners]. Over all ranks they sum to 1.
	Scores []float64
	// Transport is the one that was used.
	Transport window.Transport
}

// Run iterates on the graph's threads, on any grid. damping is from 0 to 1, and usually 0.85. Collective.
func Run(g *graph.Graph, damping float64, iterations int, transport window.Transport) (*Result, error) {
	c, block, n := g.Comm(), g.In(), float64(g.Vertices())
	if err := checkParameters(c, damping, iterations); err != nil {
		return nil, err
	}
	shares, err := pgas.NewHaloArray[float64](block.Columns.Halo, transport)
	if err := c.Agree(err); err != nil {
		return nil, err
	}
	defer shares.Free()
	sums, err := pgas.NewHaloArray[float64](block.Rows.Halo, transport)
	if err := c.Agree(err); err != nil {
		return nil, err
	}
	defer sums.Free()

	// A vertex's score is base plus damping times its sum, and one with no edge has no sum.
	base, owned := 1/n, g.Owners().Count(c.Rank())
	share, sum := shares.Local(), sums.Local()
	for range iterations {
		stranded := base * float64(owned-len(g.Locals()))
		for slot, degree := range g.Degrees() {
			if score := base + damping*sum[slot]; degree == 0 {
				stranded += score
			} else {
				share[slot] = score / float64(degree)
			}
		}
		sharing := shares.Share()
		addRows(block, share, sum, g.Threads())
		if err := c.Agree(errors.Join(sharing, sums.Collect(mpi.Sum))); err != nil {
			return nil, err
		}
		if stranded, err = pgas.Reduce(c, mpi.Sum, stranded); err != nil {
			return nil, err
		}
		base = (1 - damping + damping*stranded) / n
	}
	scores := slices.Repeat([]float64{base}, owned)
	for slot, local := range g.Locals() {
		scores[local] += damping * sum[slot]
	}
	return &Result{scores, shares.Transport()}, nil
}

// addRows sets each row's sum to that of its columns' shares.
func addRows(block *graph.Block, shares, sums []float64, threads int) {
	var next atomic.Int64
	var workers sync.WaitGroup
	work := func() {
		var scratch []uint32
		for end := 0; end < len(sums); {
			end = int(next.Add(rowsATurn))
			for row := end - rowsATurn; row < min(end, len(sums)); row++ {
				sum := 0.0
				for _, column := range block.Neighbors(row, &scratch) {
					sum += shares[column]
				}
				sums[row] = sum
			}
		}
	}
	for range min(threads, len(sums)/rowsATurn) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}

// checkParameters refuses, on all ranks, values that are out of range or not the same everywhere. Collective.
func checkParameters(c *mpi.Comm, damping float64, iterations int) error {
	first := []float64{damping, float64(iterations)}
	err := mpi.Bcast(c, 0, first)
	switch {
	case err != nil:
	case !(damping >= 0 && damping <= 1):
		err = fmt.Errorf("pagerank: the damping must be from 0 to 1, not %v", damping)
	case iterations < 0:
		err = fmt.Errorf("pagerank: the number of iterations must not be negative, but is %d", iterations)
	case damping != first[0] || float64(iterations) != first[1]:
		err = errors.New("pagerank: the ranks disagree on the damping or the number of iterations")
	}
	return c.Agree(err)
}
