package graph

import (
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

const (
	// clusterSlots makes a cluster's arcs about a page of memory.
	clusterSlots = 512
	// patchSlots makes a patch, of which a cluster is made in turn, about a cache line of an array by slot.
	patchSlots = 16
	// trialClusters are grown to judge a graph. A rank with fewer slots than they have fits in cache anyway.
	trialClusters = 8
)

// keepNeighborsTogether renumbers a mesh or a road map, in which a search crosses memory in a thin front, so that
// neighbours share pages. It leaves other graphs in order of degree.
//
// Only slots that no peer mirrors change places, so the halos stay as they are and nothing is communicated.
func (b *builder) keepNeighborsTogether(blocks []*filledBlock) {
	if blocks[0].matrix.Dense() || blocks[len(blocks)-1].matrix.Dense() || len(b.locals) < trialClusters*clusterSlots {
		return
	}
	pinned := b.mirroredSlots(blocks)
	if !newClusterer(blocks[0].matrix, pinned).clustersAreTight() {
		return
	}
	olds := newClusterer(blocks[0].matrix, pinned).order()
	for _, block := range blocks {
		block.matrix.Renumber(olds, b.team)
		permute(block.Columns.Vertices, olds)
		permute(block.weights, olds)
		if b.grid.Rows > 1 { // otherwise the rows' vertices are the first of the columns'
			permute(block.Rows.Vertices, olds)
		}
	}
	permute(b.locals, olds)
	for slot, local := range b.locals {
		b.slots[local] = uint32(slot)
	}
}

func (b *builder) mirroredSlots(blocks []*filledBlock) []bool {
	mirrored := make([]bool, len(b.locals))
	var slots []uint32
	for _, block := range blocks {
		for _, side := range []Side{block.Rows, block.Columns} {
			for rank := range side.Halo.Comm().Size() {
				slots = side.Halo.Watched(slots[:0], rank)
				for _, slot := range slots {
					mirrored[slot] = true
				}
			}
		}
	}
	return mirrored
}

// permute moves values[olds[i]] to values[i].
func permute[T int64 | uint32](values []T, olds []uint32) {
	before := hugemem.Make[T](len(olds))
	copy(before, values)
	for i, old := range olds {
		values[i] = before[old]
	}
	hugemem.Release(before)
}

// clusterer grows clusters of own slots, each breadth first from a seed.
type clusterer struct {
	matrix        *adjacency.Matrix
	pinned, taken []bool
	members       []uint32 // of all clusters so far
}

func newClusterer(matrix *adjacency.Matrix, pinned []bool) *clusterer {
	return &clusterer{matrix: matrix, pinned: pinned, taken: append([]bool(nil), pinned...)}
}

func (c *clusterer) grow(seed, size int) {
	if c.taken[seed] {
		return
	}
	taken, members, full := c.taken, c.members, len(c.members)+size
	taken[seed], members = true, append(members, uint32(seed))
	for next := len(c.members); next < len(members) && len(members) < full; next++ {
		for _, column := range c.matrix.List(int(members[next])) {
			if int(column) < len(taken) && !taken[column] && len(members) < full {
				taken[column], members = true, append(members, column)
			}
		}
	}
	c.members = members
}

// clustersAreTight reports whether most arcs of a few clusters stay within them.
func (c *clusterer) clustersAreTight() bool {
	for trial := range trialClusters {
		c.grow((2*trial+1)*len(c.taken)/(2*trialClusters), clusterSlots)
	}
	var inside, arcs int
	for _, slot := range c.members {
		for _, column := range c.matrix.List(int(slot)) {
			if arcs++; int(column) < len(c.taken) && c.taken[column] && !c.pinned[column] {
				inside++
			}
		}
	}
	return len(c.members) >= trialClusters*clusterSlots/4 && 2*inside > arcs
}

// order returns, for each new slot, the old one.
func (c *clusterer) order() []uint32 {
	c.members = hugemem.Make[uint32](len(c.taken))[:0]
	var cluster []uint32
	for seed := range c.taken {
		start := len(c.members)
		c.grow(seed, clusterSlots)
		cluster, c.members = append(cluster[:0], c.members[start:]...), c.members[:start]
		for _, slot := range cluster {
			c.taken[slot] = false
		}
		for _, slot := range cluster {
			c.grow(int(slot), patchSlots)
		}
	}
	olds, free := c.members[:len(c.taken)], len(c.members)
	for slot := len(olds) - 1; slot >= 0; slot-- {
		if c.pinned[slot] {
			olds[slot] = uint32(slot)
		} else {
			free--
			olds[slot] = olds[free]
		}
	}
	return olds
}
