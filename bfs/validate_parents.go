package bfs

import (
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/validate"
)

// climbWindow is the number of vertices that climb at once. It trades their buffers against the number of collectives.
const climbWindow = 1 << 16

// deriveLevels checks rule 1, and sets v.nodes to the tree's parents and the levels that follow from them.
//
// Meanwhile a node holds an ancestor and the distance to it. In each round it jumps to that ancestor's ancestor,
// so a tree of depth d takes about log d rounds.
func (v *Validator) deriveLevels(t *givenTree) error {
	for place, parent := range t.parents {
		v.nodes[place] = v.layout.node(1, parent) // a parent of -1 sets all bits
	}
	if t.rootPlace >= 0 {
		v.nodes[t.rootPlace] = v.layout.node(0, t.root)
	}
	c := treeClimb{Validator: v, root: t.root}
	for {
		most := []int64{c.stillClimbing()}
		if err := mpi.Allreduce(v.comm, mpi.Max, most); err != nil {
			return err
		}
		if most[0] == 0 {
			break
		}
		c.next = 0
		for range (most[0] + climbWindow - 1) / climbWindow {
			if err := c.jumpWindow(); err != nil {
				return err
			}
		}
	}
	for place, parent := range t.parents {
		v.nodes[place] = v.layout.node(v.layout.level(v.nodes[place]), parent)
	}
	return nil
}

// treeClimb is the state of deriveLevels.
type treeClimb struct {
	*Validator
	root int64
	next int // the place at which the next window starts

	places    []int
	ancestors []int64
	fetched   []treeNode
}

func (c *treeClimb) climbing(node treeNode) bool {
	return node != unreachedNode && c.layout.parent(node) != c.root
}

func (c *treeClimb) stillClimbing() (n int64) {
	for _, node := range c.nodes {
		if c.climbing(node) {
			n++
		}
	}
	return n
}

// jumpWindow lets the next climbing vertices, if there are any, jump once. It is collective.
func (c *treeClimb) jumpWindow() (err error) {
	c.places, c.ancestors = c.places[:0], c.ancestors[:0]
	for ; c.next < len(c.nodes) && len(c.places) < climbWindow; c.next++ {
		if node := c.nodes[c.next]; c.climbing(node) {
			c.places, c.ancestors = append(c.places, c.next), append(c.ancestors, c.layout.parent(node))
		}
	}
	if c.fetched, err = c.checker.Fetch(c.nodes, c.ancestors, c.fetched[:0]); err != nil {
		return err
	}
	return c.checker.Agree(c.jump())
}

func (c *treeClimb) jump() *validate.Finding {
	for k, place := range c.places {
		ancestor := c.fetched[k]
		if ancestor == unreachedNode {
			return validate.Found(ruleTree, "vertex %v descends from %v, which has no parent",
				c.vertexAt(place), validate.Vertex(c.ancestors[k]))
		}
		distance := c.layout.level(c.nodes[place]) + c.layout.level(ancestor)
		if distance >= uint64(c.in.Vertices) { // so long a walk has repeated a vertex, and ends on the cycle
			return validate.Found(ruleTree, "vertex %v is its own ancestor", validate.Vertex(c.layout.parent(ancestor)))
		}
		if distance > c.layout.maxLevel() {
			return validate.Found(ruleTree, "the parents of vertex %v do not lead to the root in %d steps",
				c.vertexAt(place), c.layout.maxLevel())
		}
		c.nodes[place] = c.layout.node(distance, c.layout.parent(ancestor))
	}
	return nil
}
