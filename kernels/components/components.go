// Package components finds the weakly connected components of a distributed graph.
//
// Each rank first contracts its own vertices into trees, by union-find. Most large graphs have one giant component,
// whose edges say nothing new, so a few bottom-up sweeps grow a core of it whose edges are never read. The trees of all
// ranks are then joined in a global array of labels by hooking and pointer jumping, after Shiloach and Vishkin, so that
// a large diameter does not mean many rounds.
package components

import (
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
	c, owners, locals, vertices := g.Comm(), g.Owners(), g.Locals(), g.Out().Rows.Vertices
	trees, err := contract(g, transport)
	if err != nil {
		return nil, err
	}
	labels, err := pgas.NewAtomicArray[int64](c, owners, mpi.Min, transport)
	if err != nil {
		return nil, err
	}
	defer labels.Free()

	own := labels.Local()
	var roots []uint32
	for slot, local := range locals {
		if own[local] = vertices[trees.find(uint32(slot))]; own[local] == vertices[slot] {
			roots = append(roots, local)
		}
	}
	if err := join(c, labels, trees.ends, roots); err != nil {
		return nil, err
	}

	result := &Result{make([]int64, len(own)), int64(len(own) - len(locals)), labels.Transport()}
	for local := range own {
		result.Labels[local] = owners.Global(c.Rank(), local)
	}
	for slot, local := range locals {
		if result.Labels[local] = own[locals[trees.find(uint32(slot))]]; result.Labels[local] == vertices[slot] {
			result.Count++
		}
	}
	result.Count, err = pgas.Reduce(c, mpi.Sum, result.Count)
	return result, err
}

// join merges trees until the two ends of each pair have one label. Between rounds each former root has its tree's.
func join(c *mpi.Comm, labels *pgas.AtomicArray[int64], ends []int64, roots []uint32) error {
	for {
		found, err := readPhase(labels, ends)
		if err != nil {
			return err
		}
		ends = ends[:0]
		for k := 0; k < len(found); k += 2 {
			if high, low := max(found[k], found[k+1]), min(found[k], found[k+1]); high != low {
				labels.UpdateOne(high, low)
				ends = append(ends, high, low)
			}
		}
		if left, err := pgas.Reduce(c, mpi.Sum, int64(len(ends))); err != nil || left == 0 {
			return err
		}
		if err := flatten(c, labels, slices.Clone(roots)); err != nil {
			return err
		}
	}
}

// flatten replaces the labels at some own places by their labels' labels, until none changes.
func flatten(c *mpi.Comm, labels *pgas.AtomicArray[int64], moving []uint32) error {
	own, parents := labels.Local(), make([]int64, len(moving))
	if err := labels.Sync(); err != nil {
		return err
	}
	for {
		for k, local := range moving {
			parents[k] = own[local]
		}
		grandparents, err := readPhase(labels, parents[:len(moving)])
		if err != nil {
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

// readPhase gathers labels in a phase of its own, so that no rank writes them meanwhile.
func readPhase(labels *pgas.AtomicArray[int64], vertices []int64) ([]int64, error) {
	if err := labels.Sync(); err != nil {
		return nil, err
	}
	return labels.Gather(vertices, nil), labels.Sync()
}
