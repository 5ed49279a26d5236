package components

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// sweeps is enough to cover a small-world graph. More would only waste time on one of large diameter.
const sweeps = 3

// forest is a union-find over a block's columns. A tree's root is its smallest own vertex, if it has any.
type forest struct {
	locals []uint32 // by slot
	links  []uint32 // by column: its parent XOR itself, so that zeros are roots
	ends   []int64  // pairs of connected vertices, which lead out of this rank's trees
}

func (f *forest) find(column uint32) uint32 {
	for f.links[column] != 0 {
		f.links[column] ^= f.links[column^f.links[column]]
		column ^= f.links[column]
	}
	return column
}

// unite joins two roots, and returns the one that stays.
func (f *forest) unite(a, b uint32) uint32 {
	if a, b = min(a, b), max(a, b); int(b) < len(f.locals) && f.locals[b] < f.locals[a] {
		a, b = b, a
	}
	f.links[b] = a ^ b
	return a
}

// contract puts in one tree the own vertices that the core or this rank's arcs connect.
func contract(g *graph.Graph, transport window.Transport) (*forest, error) {
	slots, blocks := len(g.Locals()), slices.Compact([]*graph.Block{g.Out(), g.In()})
	f := &forest{locals: g.Locals(), links: make([]uint32, max(len(g.Out().Columns.Vertices), len(g.In().Columns.Vertices)))}
	core, err := f.growCore(g, transport)
	if err != nil {
		return nil, err
	}
	var scratch []uint32
	for _, block := range blocks {
		columns := block.Columns.Vertices
		for row, vertex := range block.Rows.Vertices {
			if row < slots && core[row] != 0 {
				continue
			}
			neighbors, root := block.Neighbors(row, &scratch), uint32(row)
			if len(neighbors) == 0 {
				continue
			}
			if row >= slots {
				root, f.ends = neighbors[0], append(f.ends, vertex, columns[neighbors[0]])
			}
			root = f.find(root)
			for _, column := range neighbors {
				root = f.unite(root, f.find(column))
			}
		}
		for column := slots; column < len(columns); column++ {
			if f.links[column] != 0 {
				f.ends = append(f.ends, columns[column], columns[f.find(uint32(column))])
			}
		}
		clear(f.links[slots:])
	}
	return f, nil
}

// growCore starts from a hub, and in each sweep takes in the vertices with an arc to a member.
// It makes one tree of this rank's members, and returns a 1 for each, by slot.
func (f *forest) growCore(g *graph.Graph, transport window.Transport) ([]uint8, error) {
	const vertexBits = 56
	c, block, bid := g.Comm(), g.Out(), int64(0)
	if len(f.locals) > 0 { // slot 0 has a rank's highest degree
		bid = int64(bits.Len32(g.Degrees()[0]))<<vertexBits | block.Rows.Vertices[0]
	}
	highest, err := pgas.Reduce(c, mpi.Max, bid)
	if err != nil {
		return nil, err
	}
	shared, err := pgas.NewHaloArray[uint8](block.Columns.Halo, transport)
	if err := c.Agree(err); err != nil {
		return nil, err
	}
	defer shared.Free()

	hub, members, root := highest%(1<<vertexBits), shared.Local(), uint32(0)
	isMember := func(column uint32) bool { return members[column] != 0 }
	if len(f.locals) > 0 && bid == highest {
		members[0], f.ends = 1, []int64{hub, hub}
	}
	var scratch []uint32
	for range sweeps {
		if err := c.Agree(shared.Share()); err != nil {
			return nil, err
		}
		for slot := range uint32(len(f.locals)) {
			if !isMember(slot) && slices.ContainsFunc(block.Neighbors(int(slot), &scratch), isMember) {
				if members[slot] = 1; f.ends == nil {
					root, f.ends = slot, []int64{hub, block.Rows.Vertices[slot]}
				}
				root = f.unite(root, slot)
			}
		}
	}
	return slices.Clone(members[:len(f.locals)]), nil
}
