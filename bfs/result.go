package bfs

import (
	"time"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// Result is this rank's part of a breadth-first tree. It holds until the next search.
type Result struct {
	Root int64
	// Parents has the parent of each of this rank's vertices under [graph.Graph.Owners], or -1 if it was not reached.
	Parents []int64

	searcher *Searcher
	elapsed  time.Duration
}

// Levels returns the distance from the root of each vertex in Parents, or -1. It does not communicate.
// The slice holds until the next search.
func (r *Result) Levels() []int32 {
	s := r.searcher
	if s.levels == nil {
		s.levels = hugemem.Make[int32](len(r.Parents))
	}
	levels, locals := s.levels, s.graph.Locals()
	for local := range levels {
		levels[local] = -1
	}
	if rank, local := s.graph.Owners().Locate(r.Root); rank == s.comm.Rank() {
		levels[local] = 0 // a root with no edge has no slot, and so is in no frontier
	}
	for level, slots := range s.tree.history.all() {
		for _, slot := range slots {
			levels[locals[slot]] = int32(level)
		}
	}
	return levels
}

// Stats describe one search, over all ranks.
type Stats struct {
	// Time is the slowest rank's, from before its state is cleared until it holds its parents.
	Time time.Duration
	// Reached counts the vertices of the tree, and Edges the distinct edges out of them. An undirected edge counts once.
	Reached, Edges int64
	// BytesSent and Messages are what the ranks moved between them, as [mpi.Traffic] counts it.
	BytesSent, Messages int64
	// Atomics is the number of atomic operations that were handed to MPI, each on a run of words.
	// On the shared transport the CPU does them, and it is 0.
	Atomics int64
	Levels  []Level
}

// Level describes the step from one level of a search to the next. Counts are sums over the ranks, and times are means.
type Level struct {
	Direction Direction
	// Frontier is the number of vertices in the level.
	Frontier      int64
	EdgesExamined int64
	// RawBytes is what the frontiers and claims would take with no pruning or compression, PrunedBytes what pruning
	// (and over a network the dropping of positions sent before) leaves of that,
	// and WireBytes what was sent, with headers and the counts that the ranks add up after each level.
	RawBytes, PrunedBytes, WireBytes int64
	Messages                         int64
	// Waiting is the time in the calls at which ranks meet.
	Compute, Communication, Codec, Waiting time.Duration
}

// ledger is this rank's account of a search.
type ledger struct {
	start   time.Time
	elapsed time.Duration // until the end of the last level
	traffic mpi.Traffic   // likewise
	atomics int64         // before the search
	levels  []Level
}

func (s *Searcher) openLedger() {
	s.cost = pgas.Cost{}
	s.ledger = ledger{start: time.Now(), traffic: s.comm.Traffic(), atomics: s.atomics(), levels: s.ledger.levels[:0]}
}

func charge(account *time.Duration, since time.Time) { *account += time.Since(since) }

// chargeClaims books bytes that are neither pruned nor compressed.
func chargeClaims(cost *pgas.Cost, bytes int64) {
	cost.RawBytes += bytes
	cost.PrunedBytes += bytes
}

// closeLevel books what has been spent since the level before.
func (s *Searcher) closeLevel(direction Direction, frontier int) {
	l, cost, elapsed, traffic := &s.ledger, s.cost, time.Since(s.ledger.start), s.comm.Traffic()
	var examined int64
	for i := range s.workers {
		examined += s.workers[i].examined
		s.workers[i].examined = 0
	}
	l.levels = append(l.levels, Level{
		Direction: direction, Frontier: int64(frontier), EdgesExamined: examined,
		RawBytes: cost.RawBytes, PrunedBytes: cost.PrunedBytes,
		WireBytes: traffic.Bytes - l.traffic.Bytes, Messages: traffic.Messages - l.traffic.Messages,
		Compute:       elapsed - l.elapsed - cost.Communication - cost.Codec - cost.Waiting,
		Communication: cost.Communication, Codec: cost.Codec, Waiting: cost.Waiting,
	})
	l.elapsed, l.traffic, s.cost = elapsed, traffic, pgas.Cost{}
}

// closeLedger charges the writing of the parents to the last level, and returns the time of the whole search.
func (s *Searcher) closeLedger() time.Duration {
	l, elapsed := &s.ledger, time.Since(s.ledger.start)
	l.levels[len(l.levels)-1].Compute += elapsed - l.elapsed
	return elapsed
}

// Stats adds up the ranks' accounts of the search. It is collective, and gives all ranks the same, which they may keep.
func (r *Result) Stats() (*Stats, error) {
	s := r.searcher
	stats := &Stats{Levels: append([]Level(nil), s.ledger.levels...)}
	sums := []int64{s.reachedArcs(), s.atomics() - s.ledger.atomics}
	for i := range stats.Levels {
		for _, field := range stats.Levels[i].summed() {
			sums = append(sums, *field)
		}
	}
	slowest := []time.Duration{r.elapsed}
	if err := mpi.Allreduce(s.comm, mpi.Max, slowest); err != nil {
		return nil, err
	}
	if err := mpi.Allreduce(s.comm, mpi.Sum, sums); err != nil {
		return nil, err
	}
	stats.Time, stats.Edges, stats.Atomics, sums = slowest[0], sums[0], sums[1], sums[2:]
	if !s.graph.Directed() {
		stats.Edges /= 2
	}
	for i := range stats.Levels {
		level := &stats.Levels[i]
		for _, field := range level.summed() {
			*field, sums = sums[0], sums[1:]
		}
		ranks := time.Duration(s.comm.Size())
		level.Compute, level.Communication = level.Compute/ranks, level.Communication/ranks
		level.Codec, level.Waiting = level.Codec/ranks, level.Waiting/ranks
	}
	stats.Levels[0].Frontier = 1 // a root with no edge has no slot
	stats.Levels = foldEmptyLevels(stats.Levels)
	for _, level := range stats.Levels {
		stats.Reached += level.Frontier
		stats.BytesSent += level.WireBytes
		stats.Messages += level.Messages
	}
	return stats, nil
}

// foldEmptyLevels charges the steps that a deep search takes past its end to the last real one.
func foldEmptyLevels(levels []Level) []Level {
	for last := len(levels) - 1; levels[last].Frontier == 0; last-- {
		for i, field := range levels[last-1].summed() {
			*field += *levels[last].summed()[i]
		}
		levels = levels[:last]
	}
	return levels
}

// summed lists the fields in which each rank has its own figure.
func (l *Level) summed() [10]*int64 {
	return [...]*int64{
		&l.Frontier, &l.EdgesExamined, &l.RawBytes, &l.PrunedBytes, &l.WireBytes, &l.Messages,
		(*int64)(&l.Compute), (*int64)(&l.Communication), (*int64)(&l.Codec), (*int64)(&l.Waiting),
	}
}

func (s *Searcher) atomics() (calls int64) {
	for _, side := range s.sides {
		if side.claimer != nil {
			calls += side.claimer.atomics()
		}
	}
	return calls
}

func (s *Searcher) reachedArcs() (arcs int64) {
	for slot, degree := range s.graph.Degrees() {
		if has(s.tree.visited, uint32(slot)) {
			arcs += int64(degree)
		}
	}
	return arcs
}
