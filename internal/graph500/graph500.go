// Package graph500 runs the breadth-first benchmark of Graph500, specification 2.0, on the graph and the roots of
// release 3 of the reference. docs/graph500.md says where it departs from them.
package graph500

import (
	"errors"
	"fmt"
	"time"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// Config says how the benchmark runs. All ranks give the same, apart from Threads and Progress.
type Config struct {
	// Partition is a name for graph.Partition.
	Partition string
	// Grid and Threads are as in graph.Options.
	Grid    pgas.Grid
	Threads int
	Search  bfs.Options
	// Progress, unless nil, is told of each validated search, outside the timers.
	Progress func(done, total int)
}

// Measurements are what a run has found. They are the same on all ranks.
type Measurements struct {
	// Generation is the time of one pass over the tuples.
	Generation time.Duration
	// Construction runs from the choice of the ownership map until a search can start.
	// The tuples are never stored, so it includes generating them as often as they are read.
	Construction time.Duration
	Transport    window.Transport
	Searches     []Search
}

// Search is one timed and validated search.
type Search struct {
	Root             int64
	Time, Validation time.Duration
	// Tuples counts the input tuples within the root's component, without self-loops and with repeats.
	Tuples    int64
	BytesSent int64
}

// Run builds the graph and searches it from each root. If a validation fails it returns only the error.
// It is collective.
func Run(in *input.Graph, config Config) (_ *Measurements, err error) {
	world := in.Comm()
	if config.Threads < 1 {
		config.Threads = world.Threads()
	}
	m := &Measurements{}
	if m.Generation, err = timed(world, func() error { readAll(in.Edges, config.Threads); return nil }); err != nil {
		return nil, err
	}
	var k kernels
	defer func() { err = errors.Join(err, k.free()) }()
	if m.Construction, err = timed(world, func() error { return k.construct(in, config) }); err != nil {
		return nil, err
	}
	m.Transport = k.searcher.Transport()
	if m.Searches, err = searchAll(in, k.graph, k.searcher.Search, config); err != nil {
		return nil, err
	}
	return m, nil
}

// kernels holds what construction makes.
type kernels struct {
	graph    *graph.Graph
	searcher *bfs.Searcher
}

func (k *kernels) construct(in *input.Graph, config Config) error {
	owners, err := graph.Partition(in, config.Partition)
	if err != nil {
		return err
	}
	if k.graph, err = graph.Build(in, graph.Options{Owners: owners, Grid: config.Grid, Threads: config.Threads}); err != nil {
		return err
	}
	k.searcher, err = bfs.New(k.graph, config.Search)
	return err
}

func (k *kernels) free() (err error) {
	if k.searcher != nil {
		err = k.searcher.Free()
	}
	if k.graph != nil {
		err = errors.Join(err, k.graph.Free())
	}
	return err
}

type searchFunc func(root int64) (*bfs.Result, error)

// searchAll warms up with one search from the first root, as the reference does, and then measures them all.
func searchAll(in *input.Graph, g *graph.Graph, search searchFunc, config Config) (_ []Search, err error) {
	roots, err := chooseRoots(g)
	if err != nil {
		return nil, err
	}
	validator, err := bfs.NewValidator(in, g.Owners(), config.Threads)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, validator.Free()) }()
	if _, err := search(roots[0]); err != nil {
		return nil, err
	}
	searches := make([]Search, len(roots))
	for i, root := range roots {
		if searches[i], err = measure(g.Comm(), search, validator, root); err != nil {
			return nil, fmt.Errorf("search %d of %d, from root %d: %w", i+1, len(roots), root, err)
		}
		if config.Progress != nil {
			config.Progress(i+1, len(roots))
		}
	}
	return searches, nil
}

// measure validates the parents alone, since they are all that a search hands over within its timer.
func measure(world *mpi.Comm, search searchFunc, validator *bfs.Validator, root int64) (Search, error) {
	result, err := search(root)
	if err != nil {
		return Search{}, err
	}
	s := Search{Root: root}
	s.Validation, err = timed(world, func() (err error) {
		s.Tuples, err = validator.Check(root, result.Parents, nil)
		return err
	})
	if err != nil {
		return Search{}, err
	}
	stats, err := result.Stats()
	if err != nil {
		return Search{}, err
	}
	s.Time, s.BytesSent = stats.Time, stats.BytesSent
	return s, nil
}

// timed returns the time of the slowest rank, from a barrier. The errors of step must be agreed.
func timed(world *mpi.Comm, step func() error) (time.Duration, error) {
	if err := world.Barrier(); err != nil {
		return 0, err
	}
	start := time.Now()
	if err := step(); err != nil {
		return 0, err
	}
	longest := []time.Duration{time.Since(start)}
	err := mpi.Allreduce(world, mpi.Max, longest)
	return longest[0], err
}

func readAll(list edgelist.List, threads int) {
	workers := team.New(threads)
	defer workers.Close()
	buffers := make([][]edgelist.Edge, threads)
	workers.For(list.Chunks(), 1, func(thread, chunk, _ int) {
		buffers[thread] = list.AppendChunk(buffers[thread][:0], chunk)
	})
}
