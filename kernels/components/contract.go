package components

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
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

	core     *pgas.Frontier // slots that hang from coreRoot without a link, which spares most of the links' pages
	coreRoot uint32
}

func (f *forest) find(column uint32) uint32 {
	if int(column) < len(f.locals) && f.core.Has(column) {
		column = f.coreRoot
	}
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
	width := max(len(g.Out().Columns.Vertices), len(g.In().Columns.Vertices))
	f := &forest{locals: g.Locals(), links: make([]uint32, width), core: pgas.NewFrontier(slots)}
	if err := f.growCore(g, transport); err != nil {
		return nil, err
	}
	var scratch []uint32
	for _, block := range blocks {
		columns := block.Columns.Vertices
		for row, vertex := range block.Rows.Vertices {
			if row < slots && f.core.Has(uint32(row)) {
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

// growCore starts from the hub, and in each sweep takes in the vertices with an arc to a member.
func (f *forest) growCore(g *graph.Graph, transport window.Transport) error {
	if g.Vertices() == 0 {
		return nil
	}
	hub, err := g.Hub()
	if err != nil {
		return err
	}
	block := g.Out()
	mirror, err := pgas.NewMirror(block.Columns.Halo, pgas.MirrorOptions{Transport: transport})
	if err := g.Comm().Agree(err); err != nil {
		return err
	}
	defer mirror.Free()

	members, vertices := mirror.Frontier(), block.Rows.Vertices
	admit := func(slot uint32) {
		if f.core.Len() == 0 || f.locals[slot] < f.locals[f.coreRoot] {
			f.coreRoot, f.ends = slot, append(f.ends[:0], hub, vertices[slot])
		}
		f.core.Add(slot)
		members.Add(slot)
	}
	if slot := slices.Index(vertices[:len(f.locals)], hub); slot >= 0 {
		admit(uint32(slot))
	}
	isMember := func(column uint32) bool { return members.Has(column) }
	var scratch []uint32
	for range sweeps {
		if err := g.Comm().Agree(f.core.Share(mirror)); err != nil {
			return err
		}
		for slot := range uint32(len(f.locals)) {
			if !isMember(slot) && slices.ContainsFunc(block.Neighbors(int(slot), &scratch), isMember) {
				admit(slot)
			}
		}
	}
	return nil
}
