package window

import "github.com/bfs-rma/bfs-rma/mpi"

// StartGetRuns is [Window.GetRuns] that does not wait for the targets. dst must be left alone until the next
// [Window.Flush] or [Window.Sync], and is then filled.
func (w *Window[T]) StartGetRuns(runs []Run, dst []T) error {
	if w.shared {
		return w.GetRuns(runs, dst)
	}
	return w.count(&w.counters.Gets, runs, len(dst), w.raw.StartGet(runs, dst))
}

// StartFetchAndOpRuns is [Window.FetchAndOpRuns] that does not wait for the targets. src and fetched must be left
// alone until the next [Window.Flush] or [Window.Sync], and fetched is then filled.
func (w *Window[T]) StartFetchAndOpRuns(runs []Run, op mpi.Op, src, fetched []T) error {
	if w.shared {
		return w.FetchAndOpRuns(runs, op, src, fetched)
	}
	return w.count(&w.counters.FetchAndOps, runs, 2*len(src), w.raw.StartGetAccumulate(runs, op, src, fetched))
}
