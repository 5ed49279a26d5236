package graph

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Summary describes a graph and how it is spread. A degree counts the arcs out of a vertex.
type Summary struct {
	// Isolated is the number of vertices with no edge in or out.
	Isolated  int64
	MaxDegree int64
	// Degrees[k] is the number of vertices whose degree has k bits: 0, 1, 2 to 3, 4 to 7, and so on up to MaxDegree.
	Degrees []int64
	// CutEdges is the number of edges whose ends have different owners.
	CutEdges int64
	// Ranks describes each rank's part.
	Ranks []Part
}

// Part is what one rank has of a graph.
type Part struct {
	Vertices int64 // that it owns
	Arcs     int64 // in its block of [Graph.Out]
	Mirrored int64 // other ranks' vertices on both sides of that block
	Bytes    int64
}

// Summary counts over all ranks, and gives each the same. Collective.
func (g *Graph) Summary() (*Summary, error) {
	const degreeBits = 32
	isolated := int64(len(g.slots) - len(g.locals))
	sums, most := make([]int64, degreeBits+3), []int64{0}
	sums[0] = isolated
	for _, degree := range g.degrees {
		sums[bits.Len32(degree)]++
		most[0] = max(most[0], int64(degree))
	}
	arcs := g.out.matrix.Arcs()
	sums[degreeBits+1], sums[degreeBits+2] = isolated, arcs-g.out.ownArcs()
	mine := []int64{int64(len(g.slots)), arcs, g.out.Rows.mirrored() + g.out.Columns.mirrored(), g.Bytes()}
	all := make([]int64, len(mine)*g.comm.Size())
	if err := mpi.Allreduce(g.comm, mpi.Sum, sums); err != nil {
		return nil, err
	}
	if err := mpi.Allreduce(g.comm, mpi.Max, most); err != nil {
		return nil, err
	}
	if err := mpi.Allgather(g.comm, mine, all); err != nil {
		return nil, err
	}
	s := &Summary{
		MaxDegree: most[0], Degrees: slices.Clip(sums[:bits.Len64(uint64(most[0]))+1]),
		Isolated: sums[degreeBits+1], CutEdges: sums[degreeBits+2],
	}
	if !g.directed {
		s.CutEdges /= 2
		s.Isolated = s.Degrees[0] // a dense input has slots for these too
	}
	for part := range slices.Chunk(all, len(mine)) {
		s.Ranks = append(s.Ranks, Part{part[0], part[1], part[2], part[3]})
	}
	return s, nil
}

// ownArcs counts the arcs between this rank's own vertices, all of which lie in its own block.
func (b *Block) ownArcs() (arcs int64) {
	slots := b.Rows.Halo.Slots()
	for row := range slots {
		if b.matrix.Dense() {
			arcs += int64(bitops.Count(b.matrix.Words(row)[:wordsFor(slots)]))
		} else {
			own, _ := slices.BinarySearch(b.matrix.List(row), uint32(slots))
			arcs += int64(own)
		}
	}
	return arcs
}

func (s Side) mirrored() (vertices int64) {
	for rank := range s.Halo.Comm().Size() {
		start, end := s.Halo.Segment(rank)
		vertices += int64(end - start)
	}
	return vertices - int64(s.Halo.Slots())
}
