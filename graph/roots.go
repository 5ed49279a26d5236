package graph

import (
	"math"
	"math/rand/v2"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// candidateBatch trades collectives against candidates that are looked up and not needed.
const candidateBatch = 4096

// DegreesOf returns the number of arcs out of each vertex. Every rank gives the same vertices. Collective.
func (g *Graph) DegreesOf(vertices []int64) ([]int64, error) {
	degrees := make([]int64, len(vertices))
	for i, vertex := range vertices {
		if vertex < 0 || vertex >= g.Vertices() {
			return nil, fault.Inputf("vertex %d is not among the graph's %d", vertex, g.Vertices())
		}
		if rank, local := g.owners.Locate(vertex); rank == g.comm.Rank() {
			degrees[i] = g.degreeAt(local)
		}
	}
	return degrees, mpi.Allreduce(g.comm, mpi.Sum, degrees)
}

func (g *Graph) degreeAt(local int) int64 {
	if slot, ok := g.Slot(local); ok {
		return int64(g.degrees[slot])
	}
	return 0
}

// Hub returns the first vertex that has the most arcs out of it. Collective.
func (g *Graph) Hub() (int64, error) {
	if g.Vertices() == 0 {
		return 0, fault.Inputf("the graph has no vertices")
	}
	best, first := uint32(0), []int64{0} // without arcs, vertex 0 has as many as any
	for slot, degree := range g.degrees {
		if degree > 0 && degree >= best {
			if vertex := g.owners.Global(g.comm.Rank(), int(g.locals[slot])); degree > best || vertex < first[0] {
				best, first[0] = degree, vertex
			}
		}
	}
	highest := []int64{int64(best)}
	if err := mpi.Allreduce(g.comm, mpi.Max, highest); err != nil {
		return 0, err
	}
	if int64(best) < highest[0] {
		first[0] = math.MaxInt64
	}
	err := mpi.Allreduce(g.comm, mpi.Min, first)
	return first[0], err
}

// RandomRoots draws n distinct vertices that have an arc out of them, or all of those if there are fewer.
// They depend on the seed and the graph, and not on how it is spread. Collective.
func (g *Graph) RandomRoots(n int, seed uint64) ([]int64, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	var roots, candidates []int64
	// A shuffle that keeps only the entries that it has moved.
	moved := map[int64]int64{}
	at := func(i int64) int64 {
		if vertex, ok := moved[i]; ok {
			return vertex
		}
		return i
	}
	for left := g.Vertices(); left > 0 && len(roots) < n && g.edges > 0; {
		for candidates = candidates[:0]; left > 0 && len(candidates) < candidateBatch; left-- {
			pick := random.Int64N(left)
			candidates, moved[pick] = append(candidates, at(pick)), at(left-1)
			delete(moved, left-1)
		}
		degrees, err := g.DegreesOf(candidates)
		if err != nil {
			return nil, err
		}
		for i, degree := range degrees {
			if degree > 0 && len(roots) < n {
				roots = append(roots, candidates[i])
			}
		}
	}
	return roots, nil
}
