// Package components finds the weakly connected components of a distributed graph.
//
// Each rank first contracts its own vertices into trees, by union-find. Most large graphs have one giant component,
// whose edges say nothing new, so a few bottom-up sweeps grow a core of it whose edges are never read. The trees of all
// ranks are then joined in a global array of labels by hooking and pointer jumping, after Shiloach and Vishkin, so that
// a large diameter does not mean many rounds.
package components

import (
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
	var roots []int64
	for slot, local := range locals {
		if own[local] = vertices[trees.find(uint32(slot))]; own[local] == vertices[slot] {
			roots = append(roots, vertices[slot])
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

// join merges trees until the two ends of each pair have one label, and each former root has its tree's.
// In a round each end climbs one step, and is hooked if it is a root; and each former root jumps to its grandparent.
func join(c *mpi.Comm, labels *pgas.AtomicArray[int64], ends, roots []int64) error {
	var above, parents, grandparents []int64
	for {
		if err := labels.Sync(); err != nil {
			return err
		}
		above, parents = labels.Gather(ends, above[:0]), labels.Gather(roots, parents[:0])
		grandparents = labels.Gather(parents, grandparents[:0])
		if err := labels.Sync(); err != nil {
			return err
		}
		apart, jumps := ends[:0], 0
		for k := 0; k < len(ends); k += 2 {
			if high, low := max(above[k], above[k+1]), min(above[k], above[k+1]); high != low {
				if high == ends[k] || high == ends[k+1] {
					labels.UpdateOne(high, low)
				}
				apart = append(apart, high, low)
			}
		}
		for k, root := range roots {
			if grandparents[k] != parents[k] {
				labels.UpdateOne(root, grandparents[k])
				jumps++
			}
		}
		ends = apart
		if busy, err := pgas.Reduce(c, mpi.Sum, int64(len(ends)+jumps)); err != nil || busy == 0 {
			return err
		}
	}
}
