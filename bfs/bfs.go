// Package bfs is a distributed, direction-optimising breadth-first search, and its validator.
//
// A search returns a tree: the parent of each vertex, -1 where the root does not reach, and the root for itself.
//
// It goes a level at a time. A top-down step pushes along the arcs out of the frontier. A bottom-up step lets each
// unvisited vertex look for a visited one among the arcs into it, and stop at the first (Beamer, Asanović and
// Patterson, SC12). Either step communicates in two ways. It shares the frontier, as a pruned and compressed bitmap,
// with the ranks that hold arcs for it; and it claims each vertex that it finds at the vertex's owner, who keeps one
// parent. A [Variant] is a choice of how to do each. Where all the vertices on one side of a rank's block are its own,
// that half has nothing to send: so with one-dimensional ownership, top-down only claims and bottom-up only shares.
//
// The one odd encoding: parents do not begin as -1, but as each vertex's neighbour of highest
// degree. In most graphs that is usually a right parent, which then need not be written.
package bfs

import (
	"errors"
	"fmt"
	"time"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// Searcher searches one graph from one root after another, with the memory and windows that it made once.
// Only the MPI goroutine may call its methods.
type Searcher struct {
	graph *graph.Graph
	comm  *mpi.Comm
	opts  Options
	team  *team.Team // nil once freed

	tree    *tree
	steps   [directions]step
	sides   []*side
	compass *compass
	workers []worker

	pollInterval time.Duration // 0 if no peer needs polls
	polled       time.Time

	cost   pgas.Cost
	ledger ledger
	result Result
	levels []int32 // made when first asked for
}

// step finds the level after the frontier, in one direction, and leaves it in the tree. Collective.
type step interface{ expand() error }

// search is the level loop.
func (s *Searcher) search(root, rootArcs int64) error {
	s.reset(root)
	for frontier := s.compass.start(rootArcs); frontier.vertices > 0; {
		direction := s.compass.choose(frontier)
		if err := s.steps[direction].expand(); err != nil {
			return err
		}
		expanded := s.tree.frontier.Len()
		s.tree.advance()
		next, err := s.compass.measure(s.tree.frontier, direction)
		if err != nil {
			return err
		}
		s.closeLevel(direction, expanded)
		frontier = next
	}
	s.tree.finish()
	return nil
}

func (s *Searcher) reset(root int64) {
	s.tree.plant(root)
	for _, side := range s.sides {
		side.reset()
	}
}

// Search finds the breadth-first tree from a root, which is a vertex number and the same on every rank. Collective.
// The result holds until the next search.
func (s *Searcher) Search(root int64) (*Result, error) {
	if s.team == nil {
		return nil, errFreed
	}
	rootArcs, err := s.agreeOnRoot(root)
	if err != nil {
		return nil, err
	}
	s.openLedger()
	s.polled = s.ledger.start
	if err := s.search(root, rootArcs); err != nil {
		return nil, err
	}
	s.result = Result{Root: root, Parents: s.tree.parents.byPlace, searcher: s, elapsed: s.closeLedger()}
	return &s.result, nil
}

var errFreed = errors.New("bfs: the searcher was used after Free")

// agreeOnRoot is also the barrier from which the search is timed. It returns the root's degree.
func (s *Searcher) agreeOnRoot(root int64) (arcs int64, err error) {
	most, exists := [3]int64{root, ^root}, root >= 0 && root < s.graph.Vertices()
	if exists {
		most[2] = s.ownDegree(root)
	}
	switch err := mpi.Allreduce(s.comm, mpi.Max, most[:]); {
	case err != nil:
		return 0, err
	case most[0] != ^most[1]:
		return 0, fmt.Errorf("bfs: the ranks search from different roots, from %d to %d", ^most[1], most[0])
	case !exists:
		return 0, fault.Inputf("bfs: the root %d is not one of the %d vertices", root, s.graph.Vertices())
	}
	return most[2], nil
}

// ownDegree is 0 for another rank's vertex.
func (s *Searcher) ownDegree(vertex int64) int64 {
	if rank, local := s.graph.Owners().Locate(vertex); rank == s.comm.Rank() {
		if slot, ok := s.graph.Slot(local); ok {
			return int64(s.graph.Degrees()[slot])
		}
	}
	return 0
}
