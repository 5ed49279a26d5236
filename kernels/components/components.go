// Package components finds the weakly connected components of a distributed graph.
//
// Most large graphs have one giant component, whose edges say nothing new. So a few bottom-up sweeps first grow a core
// around a vertex of highest degree, looking at about one edge a vertex. Each rank reduces the edges that it has
// outside the core to a spanning forest. The forests are then joined in a global array of labels by hooking and
// pointer jumping, after Shiloach and Vishkin, in a number of rounds that is logarithmic whatever the diameter.
package components

import (
	"errors"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// Result is the components of a graph.
type Result struct {
	// Labels holds, for each of this rank's vertices under [graph.Graph.Owners], the smallest vertex of its component.
	Labels []int64
	// Count is the number of components on all ranks. A vertex with no edge is one.
	Count int64
	// Transport is the one that was used.
	Transport window.Transport
}

// Run finds the components, on one thread a rank. It takes any grid, and is fastest on one of one row. Collective.
func Run(g *graph.Graph, transport window.Transport) (*Result, error) {
	c, owners := g.Comm(), g.Owners()
	core, err := growCore(g, transport)
	if err != nil {
		return nil, err
	}
	labels, err := pgas.NewAtomicArray[int64](c, owners, mpi.Min, transport)
	if err != nil {
		return nil, err
	}
	defer labels.Free()

	own := labels.Local()
	for local := range own {
		own[local] = owners.Global(c.Rank(), local)
	}
	var moving []uint32 // the own vertices whose labels can change; the rest of the core follows its leader
	for slot, local := range g.Locals() {
		if !core.has(slot) || own[local] == core.leader {
			moving = append(moving, local)
		} else {
			own[local] = core.leader
		}
	}
	ends := appendForest(nil, g.Out(), core)
	if g.Directed() {
		ends = appendForest(ends, g.In(), core)
	}
	if err := join(c, labels, ends, moving); err != nil {
		return nil, err
	}

	result := &Result{Labels: slices.Clone(own), Transport: labels.Transport()}
	coreLabel := core.leader
	if core.leader < g.Vertices() {
		coreLabel = labels.Get(core.leader)
	}
	for local, label := range result.Labels {
		if label == core.leader {
			label, result.Labels[local] = coreLabel, coreLabel
		}
		if label == owners.Global(c.Rank(), local) {
			result.Count++
		}
	}
	result.Count, err = pgas.Reduce(c, mpi.Sum, result.Count)
	return result, errors.Join(err, labels.Sync())
}

// appendForest appends the two ends of as few of a block's edges as connect all that its rows outside the core do.
func appendForest(ends []int64, block *graph.Block, core core) []int64 {
	// A union-find forest over the columns. A root holds 0, and any other column its distance above its parent.
	steps := make([]uint32, len(block.Columns.Vertices))
	find := func(column uint32) uint32 {
		for steps[column] != 0 {
			steps[column] += steps[column-steps[column]]
			column -= steps[column]
		}
		return column
	}
	var scratch []uint32
	for row, vertex := range block.Rows.Vertices {
		if core.has(row) {
			continue
		}
		neighbors := block.Neighbors(row, &scratch)
		for k, column := range neighbors {
			if a, b := find(neighbors[0]), find(column); k == 0 || a != b {
				steps[max(a, b)] = max(a, b) - min(a, b)
				ends = append(ends, vertex, block.Columns.Vertices[column])
			}
		}
	}
	return ends
}

// join merges trees until both ends of every edge have one label. Between rounds each tree is a star.
func join(c *mpi.Comm, labels *pgas.AtomicArray[int64], ends []int64, moving []uint32) error {
	var roots []int64
	for {
		if err := labels.Sync(); err != nil {
			return err
		}
		roots, ends = labels.Gather(ends, roots[:0]), ends[:0]
		for k := 0; k < len(roots); k += 2 {
			if a, b := roots[k], roots[k+1]; a != b {
				ends = append(ends, max(a, b), min(a, b))
			}
		}
		if err := labels.Sync(); err != nil {
			return err
		}
		if left, err := pgas.Reduce(c, mpi.Sum, int64(len(ends))); err != nil || left == 0 {
			return err
		}
		for k := 0; k < len(ends); k += 2 {
			labels.UpdateOne(ends[k], ends[k+1])
		}
		if err := flatten(c, labels, moving); err != nil {
			return err
		}
	}
}

// flatten replaces the labels of the moving vertices by their labels' labels, until none changes.
func flatten(c *mpi.Comm, labels *pgas.AtomicArray[int64], moving []uint32) error {
	own, moving := labels.Local(), slices.Clone(moving)
	var parents, grandparents []int64
	for {
		if err := labels.Sync(); err != nil {
			return err
		}
		parents = parents[:0]
		for _, local := range moving {
			parents = append(parents, own[local])
		}
		grandparents = labels.Gather(parents, grandparents[:0])
		if err := labels.Sync(); err != nil {
			return err
		}
		moved := moving[:0]
		for k, local := range moving {
			if grandparents[k] != parents[k] {
				own[local], moved = grandparents[k], append(moved, local)
			}
		}
		moving = moved
		if left, err := pgas.Reduce(c, mpi.Sum, int64(len(moving))); err != nil || left == 0 {
			return err
		}
	}
}
