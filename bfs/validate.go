package bfs

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/validate"
)

// The rules, numbered as in the Graph500 specification.
const (
	ruleTree       = "rule 1 (the parents form a tree)"
	ruleTreeLevels = "rule 2 (a vertex is one level below its parent)"
	ruleEdgeLevels = "rule 3 (no edge skips a level)"
	ruleComplete   = "rule 4 (all that can be reached is reached)"
	ruleTreeEdges  = "rule 5 (tree edges are input edges)"
)

// Validator checks the results of searches, this package's or another program's, against the edges of the input.
// Only the MPI goroutine may call its methods.
type Validator struct {
	in      *input.Graph
	comm    *mpi.Comm
	owners  pgas.Map
	checker *validate.Checker[treeNode, uint8] // nil once freed
	layout  treeLayout

	// For each of this rank's vertices:
	nodes    []treeNode
	attached []uint8 // 1 once an input edge has been seen to lead to it from its parent
}

// treeNode is a vertex's level above its parent, in one word so that an end of an edge costs one cache miss.
// An unreached vertex has all bits set, so it is deeper than any other and its parent is no vertex.
type treeNode uint64

const unreachedNode treeNode = math.MaxUint64

// treeLayout is the number of bits that a treeNode gives to the parent.
type treeLayout uint

func (l treeLayout) node(level uint64, parent int64) treeNode {
	return treeNode(level<<(l&63) | uint64(parent))
}
func (l treeLayout) level(n treeNode) uint64 { return uint64(n) >> (l & 63) }
func (l treeLayout) parent(n treeNode) int64 { return int64(n) & (1<<(l&63) - 1) }

// maxLevel is the deepest level that is at least two above an unreached vertex, and that an int32 holds.
func (l treeLayout) maxLevel() uint64 { return min(l.level(unreachedNode)-2, math.MaxInt32) }

// NewValidator prepares to check results that are spread over the ranks by owners, on the given number of threads.
// It is collective, and its errors are agreed.
func NewValidator(in *input.Graph, owners pgas.Map, threads int) (*Validator, error) {
	checker, err := validate.New[treeNode, uint8](in, owners, threads)
	if err != nil {
		return nil, err
	}
	owned := owners.Count(in.Comm().Rank())
	return &Validator{
		in: in, comm: in.Comm(), owners: owners, checker: checker,
		layout:   treeLayout(bits.Len64(uint64(in.Vertices))),
		nodes:    hugemem.Make[treeNode](owned),
		attached: make([]uint8, owned),
	}, nil
}

// Check applies the five rules of Graph500 to a search from root. parents and levels are for this rank's vertices, in
// order, with -1 where a vertex was not reached; the root is its own parent. Either may be nil on all ranks.
// It returns the number of input tuples with both ends reached, leaving out self-loops and counting repeats.
//
// Check is collective, and its errors are agreed. For a wrong result the error is a [*validate.Violation].
func (v *Validator) Check(root int64, parents []int64, levels []int32) (tuples int64, err error) {
	tree, err := v.agreeOnTree(root, parents, levels)
	if err != nil {
		return 0, err
	}
	if err := v.checker.Agree(v.packTree(tree)); err != nil {
		return 0, err
	}
	if !tree.hasLevels {
		if err := v.deriveLevels(tree); err != nil {
			return 0, err
		}
	}
	tuples, err = v.checkEdges(tree)
	if _, wrong := errors.AsType[*validate.Violation](err); wrong && tree.hasLevels && tree.hasParents {
		// Parents that form no tree always break a later rule too, so only now is it worth looking for the cause.
		if cause := v.deriveLevels(tree); cause != nil {
			return 0, cause
		}
	}
	return tuples, err
}

// Free ends the validator's threads and drops its memory. It is not collective, and freeing twice does nothing.
func (v *Validator) Free() (err error) {
	if v.checker != nil {
		err = v.checker.Free()
	}
	v.checker, v.nodes, v.attached = nil, nil, nil
	return err
}

// givenTree is the result under check.
type givenTree struct {
	root                  int64
	rootPlace             int // among this rank's vertices, or -1
	parents               []int64
	levels                []int32
	hasParents, hasLevels bool // the same on all ranks, even one that owns nothing
}

func (v *Validator) agreeOnTree(root int64, parents []int64, levels []int32) (*givenTree, error) {
	most := []int64{int64(len(parents)), int64(len(levels)), root, ^root}
	if err := mpi.Allreduce(v.comm, mpi.Max, most); err != nil {
		return nil, err
	}
	t := &givenTree{root: root, rootPlace: -1, parents: parents, levels: levels, hasParents: most[0] > 0, hasLevels: most[1] > 0}
	var err error
	switch owned := len(v.nodes); {
	case v.checker == nil:
		err = errors.New("bfs: the validator has been freed")
	case most[2] != ^most[3]:
		err = fmt.Errorf("bfs: the ranks validate different roots, from %d to %d", ^most[3], most[2])
	case root < 0 || root >= v.in.Vertices:
		err = fault.Inputf("bfs: the root %d is not one of the %d vertices", root, v.in.Vertices)
	case !t.hasParents && !t.hasLevels:
		err = errors.New("bfs: there are neither parents nor levels to validate")
	case t.hasParents && len(parents) != owned, t.hasLevels && len(levels) != owned:
		err = fmt.Errorf("bfs: rank %d owns %d vertices, but gave %d parents and %d levels to validate",
			v.comm.Rank(), owned, len(parents), len(levels))
	default:
		if rank, place := v.owners.Locate(root); rank == v.comm.Rank() {
			t.rootPlace = place
		}
	}
	return t, v.comm.Agree(err)
}

// vertexAt is this rank's vertex at the given place.
func (v *Validator) vertexAt(place int) validate.Vertex {
	return validate.Vertex(v.owners.Global(v.comm.Rank(), place))
}

// packTree fills v.nodes, and checks what can be told of each vertex alone. What the tree lacks is packed as 0.
func (v *Validator) packTree(t *givenTree) *validate.Finding {
	if place := t.rootPlace; place >= 0 {
		if t.hasParents && t.parents[place] != t.root {
			return validate.Found(ruleTree, "the root %v is not its own parent", v.vertexAt(place))
		}
		if t.hasLevels && t.levels[place] != 0 {
			return validate.Found(ruleTreeLevels, "the root %v is at level %d, not 0", v.vertexAt(place), t.levels[place])
		}
	}
	maxLevel := int64(v.layout.maxLevel())
	for place := range v.nodes {
		var parent, level int64
		if t.hasParents {
			parent = t.parents[place]
		}
		if t.hasLevels {
			level = int64(t.levels[place])
		}
		switch {
		case parent < -1 || parent >= v.in.Vertices:
			return validate.Found(ruleTree, "the parent of vertex %v is not a vertex of the graph", v.vertexAt(place))
		case level < -1 || level > maxLevel:
			return validate.Found(ruleTreeLevels, "vertex %v is at level %d, which is out of range", v.vertexAt(place), level)
		case parent^level < 0 && t.hasParents && t.hasLevels:
			return validate.Found(ruleTree, "vertex %v has only one of a parent and a level", v.vertexAt(place))
		}
		// A -1 in either sets all bits.
		v.nodes[place] = v.layout.node(uint64(level), parent) | treeNode(level>>63)
	}
	return nil
}

// checkEdges applies rules 2 to 5 to v.nodes.
func (v *Validator) checkEdges(t *givenTree) (tuples int64, err error) {
	rules := &treeRules{layout: v.layout, hasParents: t.hasParents}
	clear(v.attached)
	if err := v.checker.Check(rules, v.nodes, mpi.Max, v.attached); err != nil {
		return 0, err
	}
	if err := v.checker.Agree(v.findDetached(t)); err != nil {
		return 0, err
	}
	arcs := []int64{rules.arcs.Load()}
	if err := mpi.Allreduce(v.comm, mpi.Sum, arcs); err != nil {
		return 0, err
	}
	if v.in.Directed {
		return arcs[0], nil
	}
	return arcs[0] / 2, nil
}

// findDetached looks for a reached vertex, other than the root, that no input edge attaches to the level above.
func (v *Validator) findDetached(t *givenTree) *validate.Finding {
	for place, node := range v.nodes {
		if node == unreachedNode || v.attached[place] != 0 || place == t.rootPlace {
			continue
		}
		if t.hasParents {
			return validate.Found(ruleTreeEdges, "no edge leads to vertex %v from its parent %v",
				v.vertexAt(place), validate.Vertex(v.layout.parent(node)))
		}
		return validate.Found(ruleTreeEdges, "vertex %v is at level %d, but no edge leads to it from one level up",
			v.vertexAt(place), v.layout.level(node))
	}
	return nil
}
