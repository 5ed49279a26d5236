package components

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// sweeps is enough to cover a small-world graph. More would only waste time on one of large diameter.
const sweeps = 3

// core is some vertices that are known to be connected.
type core struct {
	members []uint8 // by slot: 1 for a member
	leader  int64   // the smallest member on any rank, or the number of vertices if there is none
}

// has reports whether the vertex at a position is this rank's own and a member.
func (c core) has(position int) bool { return position < len(c.members) && c.members[position] != 0 }

// growCore starts from a vertex of highest degree, and in each sweep takes in the vertices with an arc to a member.
func growCore(g *graph.Graph, transport window.Transport) (core, error) {
	c, block, slots := g.Comm(), g.Out(), len(g.Locals())
	shared, err := pgas.NewHaloArray[uint8](block.Columns.Halo, transport)
	if err := c.Agree(err); err != nil {
		return core{}, err
	}
	defer shared.Free()
	members := shared.Local()

	bid := int64(-1) // slot 0 has a rank's highest degree, and the rank breaks ties
	if slots > 0 {
		bid = int64(g.Degrees()[0])*int64(c.Size()) + int64(c.Rank())
	}
	highest, err := pgas.Reduce(c, mpi.Max, bid)
	if err != nil {
		return core{}, err
	}
	if slots > 0 && bid == highest {
		members[0] = 1
	}
	var scratch []uint32
	for range sweeps {
		if err := shared.Share(); err != nil {
			return core{}, err
		}
		for slot := range slots {
			if members[slot] == 0 && slices.ContainsFunc(block.Neighbors(slot, &scratch), func(column uint32) bool { return members[column] != 0 }) {
				members[slot] = 1
			}
		}
	}
	found := core{slices.Clone(members[:slots]), g.Vertices()}
	for slot, vertex := range block.Rows.Vertices[:slots] {
		if found.has(slot) {
			found.leader = min(found.leader, vertex)
		}
	}
	found.leader, err = pgas.Reduce(c, mpi.Min, found.leader)
	return found, err
}
