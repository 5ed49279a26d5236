package bfs

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

const (
	// hubArcs is the least number of arcs that a hub has for each rank. Shorter pieces cost more than their claims.
	hubArcs = 64
	// The second copy may hold one in hubShare of the arcs. Across hosts, where claims cost more, it may grow until
	// it takes one part in hubMemoryShare of the free memory.
	hubShare, hubMemoryShare = 4, 16
	// spreadRound bounds the buffers with which the copy is made.
	spreadRound = 1 << 18
)

// hubCopy is the arcs into this rank's slots from the hubs of all ranks. A rank's hubs are its first slots.
type hubCopy struct {
	arcs     adjacency.Matrix // a row for each hub
	vertices []int64          // by row
	firstRow []uint32         // by rank, and then the number of rows
}

// spreadHubs returns nil if no rank has a hub. Collective, for one-dimensional ownership.
func spreadHubs(g *graph.Graph) (*hubCopy, error) {
	c, block := g.Comm(), g.Out()
	hubs, err := countHubs(g)
	if err != nil {
		return nil, err
	}
	if most, err := pgas.Reduce(c, mpi.Max, int64(hubs)); err != nil || most == 0 {
		return nil, err
	}
	rows := make([][]int64, c.Size()) // each hub's vertex, and its number of arcs into the rank
	for hub := range hubs {
		for rank := range rows {
			rows[rank] = append(rows[rank], block.Rows.Vertices[hub], 0)
		}
		eachPiece(block, hub, func(rank int, columns []uint32) { rows[rank][2*hub+1] = int64(len(columns)) })
	}
	if rows, err = mpi.NewExchanger[int64](c).Exchange(rows); err != nil {
		return nil, err
	}
	h := newHubCopy(rows)
	return h, h.fill(block, hubs)
}

// countHubs returns how many of the first slots are hubs. Collective.
func countHubs(g *graph.Graph) (hubs int, err error) {
	c, matrix := g.Comm(), g.Out().Storage()
	room := float64(len(matrix.Targets) / hubShare)
	if !c.OneNode() {
		free, err := memory.OfJob(c)
		if err != nil {
			return 0, err
		}
		room = max(room, free/float64(c.Size())/hubMemoryShare/4)
	}
	least := hubArcs * c.Size()
	for slot := 0; !matrix.Dense() && slot < len(g.Locals()) && float64(matrix.Offsets[slot+1]) <= room; slot++ {
		// Every rank keeps a row for every hub, so light rows must not get in as they lie before a heavy one.
		if matrix.Degree(slot) >= least && matrix.Offsets[slot+1] >= int64(least)*int64(slot+1) {
			hubs = slot + 1
		}
	}
	return hubs, nil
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

// newHubCopy makes room for the rows that each rank has announced.
func newHubCopy(rowsByRank [][]int64) *hubCopy {
	h, offsets, arcs := &hubCopy{firstRow: []uint32{0}}, []int64{0}, int64(0)
	for _, rows := range rowsByRank {
		for row := range slices.Chunk(rows, 2) {
			arcs += row[1]
			h.vertices, offsets = append(h.vertices, row[0]), append(offsets, arcs)
		}
		h.firstRow = append(h.firstRow, uint32(len(h.vertices)))
	}
	h.arcs = adjacency.Matrix{Rows: len(h.vertices), Offsets: offsets, Targets: hugemem.Make[uint32](int(arcs))}
	return h
}

// fill exchanges the arcs of this rank's hubs for those of all, a bounded number at a time. Collective.
func (h *hubCopy) fill(block *graph.Block, hubs int) error {
	c := block.Columns.Halo.Comm()
	exchanger, out, cursors := mpi.NewExchanger[uint32](c), make([][]uint32, c.Size()), make([]int64, c.Size())
	for rank := range cursors {
		cursors[rank] = h.arcs.Offsets[h.firstRow[rank]]
	}
	for hub := 0; ; {
		for arcs := 0; hub < hubs && arcs < spreadRound; hub++ {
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
			cursors[rank] += int64(copy(h.arcs.Targets[cursors[rank]:], slots))
			out[rank] = out[rank][:0]
		}
		if unsent, err := pgas.Reduce(c, mpi.Max, int64(hubs-hub)); err != nil || unsent == 0 {
			return err
		}
	}
}
