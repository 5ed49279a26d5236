package bfs

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

const (
	// hubArcs is the least number of arcs that a hub has for each rank. Shorter pieces cost more than their claims.
	hubArcs = 64
	// hubShare bounds the memory of the second copy: the hubs hold at most one in this many arcs.
	hubShare = 4
	// spreadRound bounds the buffers with which the copy is made.
	spreadRound = 1 << 18
)

// hubPiece describes the arcs of one hub into one rank. The three numbers travel as they are.
type hubPiece []int64

const hubPieceLen = 3

func (p hubPiece) slot() uint32  { return uint32(p[0]) }
func (p hubPiece) vertex() int64 { return p[1] }
func (p hubPiece) arcs() int64   { return p[2] }

// spreadHubs copies the arcs out of the hubs to the owners of their targets. The matrix has a row for each position
// of the side, and slots as columns. It is nil if no rank has a hub. Collective, for one-dimensional ownership.
func spreadHubs(g *graph.Graph) (graph.Side, *adjacency.Matrix, error) {
	c, block, hubs := g.Comm(), g.Out(), countHubs(g)
	most := []int64{int64(hubs)}
	if err := mpi.Allreduce(c, mpi.Max, most); err != nil || most[0] == 0 {
		return graph.Side{}, nil, err
	}
	pieces := make([][]int64, c.Size())
	for hub := range hubs {
		eachPiece(block, hub, func(rank int, columns []uint32) {
			pieces[rank] = append(pieces[rank], int64(hub), block.Rows.Vertices[hub], int64(len(columns)))
		})
	}
	pieces, err := mpi.NewExchanger[int64](c).Exchange(pieces)
	if err != nil {
		return graph.Side{}, nil, err
	}
	rows, matrix, err := layOutPieces(c, hubs, pieces)
	if err != nil {
		return graph.Side{}, nil, err
	}
	return rows, matrix, sendPieces(block, rows.Halo, matrix)
}

// countHubs returns how many of the first slots are hubs.
func countHubs(g *graph.Graph) (hubs int) {
	matrix := g.Out().Storage()
	for slot := 0; !matrix.Dense() && slot < len(g.Locals()) && matrix.Offsets[slot+1] <= int64(len(matrix.Targets)/hubShare); slot++ {
		if matrix.Degree(slot) >= hubArcs*g.Comm().Size() {
			hubs = slot + 1
		}
	}
	return hubs
}

// eachPiece cuts a row where the owner of its columns changes.
func eachPiece(block *graph.Block, row int, take func(rank int, columns []uint32)) {
	halo := block.Columns.Halo
	for list := block.Storage().List(row); len(list) > 0; {
		rank, _ := halo.Locate(list[0])
		_, end := halo.Segment(rank)
		n, _ := slices.BinarySearch(list, uint32(end))
		take(rank, list[:n])
		list = list[n:]
	}
}

// layOutPieces gives each piece that came from a rank a position, and room for its arcs. Collective.
func layOutPieces(c *mpi.Comm, hubs int, pieces [][]int64) (graph.Side, *adjacency.Matrix, error) {
	mirrored := make([][]uint32, c.Size())
	for rank := range pieces {
		for piece := range slices.Chunk(pieces[rank], hubPieceLen) {
			if rank != c.Rank() {
				mirrored[rank] = append(mirrored[rank], hubPiece(piece).slot())
			}
		}
	}
	halo, err := pgas.NewHalo(c, hubs, mirrored)
	if err != nil {
		return graph.Side{}, nil, err
	}
	vertices, offsets := make([]int64, halo.Len()), make([]int64, halo.Len()+1)
	for rank := range pieces {
		position, _ := halo.Segment(rank)
		for piece := range slices.Chunk(pieces[rank], hubPieceLen) {
			if rank == c.Rank() {
				position = int(hubPiece(piece).slot())
			}
			vertices[position], offsets[position+1] = hubPiece(piece).vertex(), hubPiece(piece).arcs()
			position++
		}
	}
	for row := range halo.Len() {
		offsets[row+1] += offsets[row]
	}
	matrix := &adjacency.Matrix{Rows: halo.Len(), Offsets: offsets, Targets: hugemem.Make[uint32](int(offsets[halo.Len()]))}
	return graph.Side{Halo: halo, Vertices: vertices}, matrix, nil
}

// sendPieces fills the matrix, a bounded number of arcs at a time. Collective.
func sendPieces(block *graph.Block, hubs *pgas.Halo, matrix *adjacency.Matrix) error {
	c := hubs.Comm()
	exchanger, out, cursors := mpi.NewExchanger[uint32](c), make([][]uint32, c.Size()), make([]int64, c.Size())
	for rank := range cursors {
		start, _ := hubs.Segment(rank)
		cursors[rank] = matrix.Offsets[start]
	}
	for hub, unsent := 0, []int64{1}; unsent[0] > 0; {
		for arcs := 0; hub < hubs.Slots() && arcs < spreadRound; hub++ {
			eachPiece(block, hub, func(rank int, columns []uint32) {
				slots := out[rank]
				for _, column := range columns {
					_, slot := block.Columns.Halo.Locate(column)
					slots = append(slots, slot)
				}
				out[rank], arcs = slots, arcs+len(columns)
			})
		}
		in, err := exchanger.Exchange(out)
		if err != nil {
			return err
		}
		for rank, slots := range in {
			cursors[rank] += int64(copy(matrix.Targets[cursors[rank]:], slots))
			out[rank] = out[rank][:0]
		}
		unsent[0] = int64(hubs.Slots() - hub)
		if err := mpi.Allreduce(c, mpi.Max, unsent); err != nil {
			return err
		}
	}
	return nil
}
