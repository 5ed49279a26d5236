package bfs

import (
	"errors"
	"time"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/window"
)

// The time between polls trades their cost, some microseconds over TCP, against how long a peer's operation waits for
// one. A peer that has put must then wait for this rank's own puts, so polls help it only with long transfers.
const atomicPollInterval, putPollInterval = 200 * time.Microsecond, 2 * time.Millisecond

const maxVertices = 1 << 48

// worker is what one thread keeps between steps.
type worker struct {
	found    []probe.Arc
	sifted   []probe.Arc
	rows     []uint32
	spans    []probe.Span
	batches  []batch
	seen     []uint64 // a private copy, in a top-down step
	examined int64
	_        [64]byte // keeps the threads off each other's cache lines
}

// New prepares searches of a graph, on as many threads as built it. Several searchers may share one graph. Collective.
func New(g *graph.Graph, opts Options) (*Searcher, error) {
	if err := opts.Check(g.Grid()); err != nil {
		return nil, err
	}
	if g.Vertices() > maxVertices {
		return nil, fault.Inputf("bfs: the graph has %d vertices, and the limit is 2^48", g.Vertices())
	}
	threads := g.Threads()
	if opts.Variant == Serial {
		threads, opts.Direction = 1, TopDown
	}
	s := &Searcher{graph: g, comm: g.Comm(), opts: opts, team: team.New(threads), workers: make([]worker, threads)}
	s.tree = newTree(g, s.team, opts.Deterministic)
	var err error
	if s.compass, err = newCompass(g, opts.Direction, &s.cost); err == nil {
		err = s.makeSteps()
	}
	if err != nil {
		return nil, errors.Join(err, s.Free())
	}
	if opts.Variant.OneSided() && s.Transport() == window.MPI {
		if s.pollInterval = putPollInterval; opts.atomic() {
			s.pollInterval = atomicPollInterval
		}
	}
	return s, nil
}

func (s *Searcher) makeSteps() (err error) {
	switch s.opts.Variant {
	case Serial:
		s.steps[TopDown] = &serial{Searcher: s}
		return nil
	case Packed:
		s.steps[TopDown], s.steps[BottomUp] = newPacked(s)
		return nil
	}
	if s.opts.allows(TopDown) {
		if s.steps[TopDown], err = s.makeTopDown(); err != nil {
			return err
		}
	}
	if s.opts.allows(BottomUp) {
		s.steps[BottomUp], err = newBottomUp(s, s.graph.In())
	}
	return err
}

func (s *Searcher) makeTopDown() (step, error) {
	if s.opts.Variant == Put || s.opts.Variant == Allgather {
		return newTopDown(s, s.graph.In().Transposed()) // the arcs out of the frontier, held where their targets are
	}
	plain, err := newTopDown(s, s.graph.Out())
	if err != nil {
		return nil, err
	}
	if claims, ok := plain.targets.claimer.(*pairClaimer); ok && s.opts.Variant == Auto && s.graph.Grid().Rows == 1 && !s.opts.Deterministic {
		return newHubsApart(plain, claims)
	}
	return plain, nil
}

// Transport is the one that the searches run on. For a two-sided variant that is always [window.MPI].
func (s *Searcher) Transport() window.Transport {
	if s.opts.twoSided() || s.opts.Transport == window.MPI || !s.comm.OneNode() {
		return window.MPI
	}
	for _, side := range s.sides {
		if side.fellBack() {
			return window.MPI
		}
	}
	return window.Shared
}

// poll keeps the peers' one-sided operations moving while this rank computes.
func (s *Searcher) poll(thread int) {
	if thread == 0 && s.pollInterval > 0 && time.Since(s.polled) > s.pollInterval {
		s.comm.Poll()
		s.polled = time.Now()
	}
}

// Free releases the searcher's windows and threads. Collective. Freeing twice does nothing.
func (s *Searcher) Free() error {
	if s.team == nil {
		return nil
	}
	s.team.Close()
	var err error
	for _, side := range s.sides {
		err = errors.Join(err, side.free())
	}
	s.team, s.steps, s.workers = nil, [directions]step{}, nil
	return err
}
