package bfs

import (
	"errors"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// side is the rows or the columns of a block, with the means to share and claim its vertices.
type side struct {
	graph.Side
	// seen has the positions that are known to be visited. It may miss some, which only costs claims that fail.
	seen    []uint64
	mirror  *pgas.Mirror // nil if all the vertices are this rank's own, or none is shared
	claimer claimer      // likewise
}

// claimer takes the vertices that a step has found to their owners. The variants differ mostly in this.
type claimer interface {
	// claim offers the vertex at each position arc.To the parent parents[arc.From]. No position occurs twice,
	// and the arcs may be overwritten.
	// On return every owner has adopted what was offered to it. Collective over the side's ranks.
	claim(found []probe.Arc, parents []int64) error
	// reset forgets the search before. It does not communicate.
	reset()
	// atomics is the number of MPI atomic calls so far.
	atomics() int64
	transport() window.Transport
	free() error
}

// use says what a step does with a side.
type use uint8

const (
	sharing use = 1 << iota
	claiming
)

// sideOf returns the searcher's one side for a halo.
func (s *Searcher) sideOf(of graph.Side) *side {
	for _, side := range s.sides {
		if side.Halo == of.Halo {
			return side
		}
	}
	s.sides = append(s.sides, &side{Side: of, seen: hugemem.Make[uint64](of.Halo.Len() / 64)})
	return s.sides[len(s.sides)-1]
}

// sideFor is sideOf, made ready for some uses. Collective.
func (s *Searcher) sideFor(of graph.Side, uses use) (*side, error) {
	found := s.sideOf(of)
	if of.Halo.Comm().Size() == 1 {
		return found, nil
	}
	var err error
	if uses&sharing != 0 && found.mirror == nil {
		found.mirror, err = pgas.NewMirror(of.Halo, pgas.MirrorOptions{
			Route: s.opts.route(), Transport: s.opts.Transport, Cost: &s.cost,
			Codec: s.opts.Codec, Unpruned: s.opts.Unpruned, Disjoint: true,
		})
	}
	if uses&claiming != 0 && found.claimer == nil && err == nil {
		found.claimer, err = s.newClaimer(of.Halo)
	}
	return found, err
}

func (s *Searcher) newClaimer(halo *pgas.Halo) (claimer, error) {
	switch s.opts.Variant {
	case FetchOr:
		return newFetchOrClaimer(s, halo)
	case Accumulate:
		return newAccumulateClaimer(s, halo)
	default:
		return newPairClaimer(s, halo)
	}
}

// share returns the frontier by position on this side, and marks what other ranks have sent as seen.
// Collective over the side's ranks.
func (s *side) share(frontier *pgas.Frontier) (*pgas.Frontier, error) {
	if s.mirror == nil {
		return frontier, nil
	}
	err := frontier.Share(s.mirror)
	s.mirror.Frontier().OrInto(s.seen)
	return s.mirror.Frontier(), err
}

// claim is [claimer.claim], for a side with or without other ranks.
func (s *side) claim(t *tree, found []probe.Arc, parents []int64) error {
	if s.claimer != nil {
		return s.claimer.claim(found, parents)
	}
	probe.PrefetchFrom(parents, found)
	t.adoptAll(found, parents)
	return nil
}

func (s *side) reset() {
	clear(s.seen)
	if s.mirror != nil {
		s.mirror.Reset()
	}
	if s.claimer != nil {
		s.claimer.reset()
	}
}

// fellBack reports whether one of the side's windows is not in shared memory.
func (s *side) fellBack() bool {
	return s.mirror != nil && s.mirror.Transport() == window.MPI || s.claimer != nil && s.claimer.transport() == window.MPI
}

func (s *side) free() (err error) {
	if s.mirror != nil {
		err = s.mirror.Free()
	}
	if s.claimer != nil {
		err = errors.Join(err, s.claimer.free())
	}
	return err
}
