package graph500

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

const (
	// maxSearches is the number of searches, unless the graph has fewer vertices with a neighbour.
	maxSearches = 64
	// candidateBatch trades collectives against candidates that are looked up and not needed.
	candidateBatch = 4 * maxSearches
)

// chooseRoots takes from the reference's candidates the first distinct ones that have a neighbour. Collective.
func chooseRoots(g *graph.Graph) ([]int64, error) {
	wanted, err := countRoots(g)
	if err != nil {
		return nil, err
	}
	if wanted == 0 {
		return nil, fault.Inputf("no vertex has a neighbour, so there is nothing to search")
	}
	var roots, batch []int64
	for candidate := range generate.RootCandidates(g.Vertices()) {
		if batch = append(batch, candidate); len(batch) < candidateBatch {
			continue
		}
		degrees, err := g.DegreesOf(batch)
		if err != nil {
			return nil, err
		}
		for k, vertex := range batch {
			if degrees[k] > 0 && !slices.Contains(roots, vertex) {
				roots = append(roots, vertex)
			}
		}
		if batch = batch[:0]; len(roots) >= wanted {
			break
		}
	}
	return roots[:wanted], nil
}

func countRoots(g *graph.Graph) (int, error) {
	connected := []int64{0}
	for _, degree := range g.Degrees() {
		if degree > 0 {
			connected[0]++
		}
	}
	err := mpi.Allreduce(g.Comm(), mpi.Sum, connected)
	return int(min(connected[0], maxSearches)), err
}
