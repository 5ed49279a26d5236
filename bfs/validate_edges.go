package bfs

import (
	"math/bits"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/validate"
)

// treeRules is what must hold on each arc: it goes at most one level down, and exactly one if it is in the tree.
// An arc that attaches its head to the tree tells it so. Without parents, any arc that goes one level down does.
type treeRules struct {
	layout     treeLayout
	hasParents bool
	arcs       atomic.Int64 // between two different reached vertices; an undirected edge is two
}

type treeBatch = validate.Batch[treeNode, uint8]

// CheckEdges picks out, with one rarely taken branch, the few edges that attach a vertex or break a rule.
func (r *treeRules) CheckEdges(b *treeBatch) *validate.Finding {
	layout, reached := r.layout, int64(len(b.Edges))
	from, to := b.From[:len(b.Edges)], b.To[:len(b.Edges)]
	for k, e := range b.Edges {
		tail, head := from[k], to[k]
		if e.From == e.To || tail == unreachedNode && head == unreachedNode {
			reached--
			continue
		}
		descent := layout.level(head) - layout.level(tail)
		if r.hasParents && descent+1 <= 2 && layout.parent(head) != e.From && layout.parent(tail) != e.To {
			continue
		}
		if tail == unreachedNode {
			reached--
		}
		if found := r.checkArc(b, e.From, e.To, tail, head); found != nil {
			return found
		}
		if b.BothWays {
			if found := r.checkArc(b, e.To, e.From, head, tail); found != nil {
				return found
			}
		}
	}
	if b.BothWays {
		reached *= 2
	}
	r.arcs.Add(reached)
	return nil
}

func (r *treeRules) checkArc(b *treeBatch, from, to int64, tail, head treeNode) *validate.Finding {
	if tail == unreachedNode {
		return nil
	}
	tailLevel, headLevel := r.layout.level(tail), r.layout.level(head)
	inTree := headLevel == tailLevel+1
	if r.hasParents {
		inTree = r.layout.parent(head) == from
	}
	switch {
	case head == unreachedNode:
		return validate.Found(ruleComplete, "vertex %v is not reached, but an edge leads to it from %v at level %d",
			validate.Vertex(to), validate.Vertex(from), tailLevel)
	case inTree && headLevel != tailLevel+1:
		return validate.Found(ruleTreeLevels, "vertex %v is at level %d, but its parent %v is at level %d",
			validate.Vertex(to), headLevel, validate.Vertex(from), tailLevel)
	case headLevel > tailLevel+1:
		return validate.Found(ruleEdgeLevels, "vertex %v is at level %d, but an edge leads to it from %v at level %d",
			validate.Vertex(to), headLevel, validate.Vertex(from), tailLevel)
	case inTree:
		b.Tell(to, 1)
	}
	return nil
}

// sievedLevels trades a bitmap for each level against listing the edges of deeper vertices, which a dense graph lacks.
const sievedLevels = 64

// RowSieve leaves of each row the neighbours that are too far up, and one that attaches the vertex.
// A neighbour that is too far down is found in its own row.
func (r *treeRules) RowSieve(nodes []treeNode) func(vertex int64, row []uint64) {
	above := r.levelMasks(nodes)
	return func(vertex int64, row []uint64) {
		node := nodes[vertex]
		if node == unreachedNode {
			keepMasked(row, above[sievedLevels])
			return
		}
		level := r.layout.level(node)
		if level >= sievedLevels {
			return
		}
		attaching := r.layout.parent(node)
		if !r.hasParents {
			attaching = firstMasked(row, above[level])
		}
		attachingBit := row[attaching>>6] & (1 << (attaching & 63))
		// CheckEdges counts the attaching arc, and any other that is left ends the check.
		r.arcs.Add(int64(bitops.Count(row) - bits.OnesCount64(attachingBit)))
		keepMasked(row, above[max(level, 1)-1])
		row[attaching>>6] |= attachingBit
	}
}

// levelMasks returns for each level a bitmap of the vertices above it. The last bitmap holds all reached vertices.
func (r *treeRules) levelMasks(nodes []treeNode) (above [sievedLevels + 1][]uint64) {
	for level := range above {
		above[level] = make([]uint64, (len(nodes)+63)/64)
	}
	for vertex, node := range nodes {
		if node != unreachedNode {
			above[min(r.layout.level(node)+1, sievedLevels)][vertex>>6] |= 1 << (vertex & 63)
		}
	}
	for level := range sievedLevels {
		for i, word := range above[level] {
			above[level+1][i] |= word
		}
	}
	return above
}

func keepMasked(row, mask []uint64) {
	for i, word := range mask[:len(row)] {
		row[i] &= word
	}
}

// firstMasked is the first bit that is set in both row and mask, or 0 if there is none.
func firstMasked(row, mask []uint64) int64 {
	for i, word := range row {
		if word &= mask[i]; word != 0 {
			return int64(64*i + bits.TrailingZeros64(word))
		}
	}
	return 0
}
