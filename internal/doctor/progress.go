package doctor

import (
	"sync/atomic"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// unaidedTime is how long the target computes without calling MPI. It must cover a few round trips.
const unaidedTime = 100 * time.Millisecond

// pollingTime is how long it then polls before the check fails. Tests lower it.
var pollingTime = 10 * time.Second

// reachBusyRank has rank 0 set a word of a target that is computing. It tells whether the word arrived while
// the target made no MPI call, and whether it did once the target polled, as a search does. It is collective.
func reachBusyRank(c *mpi.Comm, w *window.Window[uint64], target int, poll func()) (unaided, polled bool, err error) {
	const busy, reached = 0, 1 // the two words
	if err := reset(w); err != nil {
		return false, false, err
	}
	if c.Rank() == target {
		atomic.StoreUint64(&w.Local()[busy], 1)
	}
	if c.Rank() == 0 {
		// Until the target says that it is busy, it may still be inside Sync, which serves operations.
		for word := []uint64{0}; word[0] == 0 && err == nil; {
			err = w.Get(target, busy, word)
		}
		if err == nil {
			_, err = w.FetchAndOp(target, reached, mpi.Or, 1)
		}
	}
	unaided, polled = true, true
	if c.Rank() == target {
		unaided = watch(&w.Local()[reached], unaidedTime, func() {})
		polled = watch(&w.Local()[reached], pollingTime, poll)
	}
	if err == nil {
		err = w.Sync()
	}
	if err == nil {
		unaided, err = onAllRanks(c, unaided)
	}
	if err == nil {
		polled, err = onAllRanks(c, polled)
	}
	return unaided, polled, err
}

// watch reports whether word is set within the limit.
func watch(word *uint64, limit time.Duration, meanwhile func()) bool {
	for start := time.Now(); atomic.LoadUint64(word) == 0; meanwhile() {
		if time.Since(start) > limit {
			return false
		}
	}
	return true
}
