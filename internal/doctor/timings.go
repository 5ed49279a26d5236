package doctor

import (
	"errors"
	"slices"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// bulkWords is a transfer for bandwidth: long against a fast network's latency, short on a slow network.
	bulkWords = 1 << 17
	// A timing is the median of samples, each a batch of operations that lasts at least sampleTime.
	samples    = 5
	sampleTime = 2 * time.Millisecond
	// timingBudget ends the sampling of a slow operation early.
	timingBudget = 200 * time.Millisecond
)

// Timings are of one operation at a time, each to its completion at the target.
type Timings struct {
	// The seconds for one word, and for the end of a phase on all ranks.
	Put     float64 `json:"put_seconds"`
	Get     float64 `json:"get_seconds"`
	FetchOr float64 `json:"fetch_or_seconds"`
	Sync    float64 `json:"sync_seconds"`
	// The bytes a second of the window that a long run covers.
	BulkPut     float64 `json:"put_bytes_per_second"`
	BulkGet     float64 `json:"get_bytes_per_second"`
	BulkFetchOr float64 `json:"fetch_or_bytes_per_second"`
}

// measure times rank 0's operations on a target that waits inside MPI. It is collective.
func measure(c *mpi.Comm, w *window.Window[uint64], target int) (t Timings, err error) {
	if c.Rank() == 0 {
		if err := t.measureOperations(w, target); err != nil {
			return t, err
		}
	}
	t.Sync, err = median(w.Sync, func(elapsed []time.Duration) error { return mpi.Bcast(c, 0, elapsed) })
	return t, err
}

func (t *Timings) measureOperations(w *window.Window[uint64], target int) error {
	var failure error
	seconds := func(words int) (put, get, fetchOr float64) {
		runs, data, fetched := []window.Run{{Rank: target, Len: words}}, make([]uint64, words), make([]uint64, words)
		alone := func(step func() error) float64 {
			each, err := median(step, func([]time.Duration) error { return nil })
			failure = errors.Join(failure, err)
			return each
		}
		return alone(func() error { return errors.Join(w.PutRuns(runs, data), w.Flush()) }),
			alone(func() error { return w.GetRuns(runs, fetched) }),
			alone(func() error { return w.FetchAndOpRuns(runs, mpi.Or, data, fetched) })
	}
	t.Put, t.Get, t.FetchOr = seconds(1)
	put, get, fetchOr := seconds(bulkWords)
	if failure == nil {
		t.BulkPut, t.BulkGet, t.BulkFetchOr = 8*bulkWords/put, 8*bulkWords/get, 8*bulkWords/fetchOr
	}
	return failure
}

// median is the seconds that step takes, after a first call that is not timed.
// agree gives ranks that step together the same time, and so the same batches.
func median(step func() error, agree func(elapsed []time.Duration) error) (float64, error) {
	var seconds []float64
	var spent time.Duration
	err := step()
	for batch := 1; err == nil && len(seconds) < samples && spent < timingBudget; {
		start := time.Now()
		for i := 0; i < batch && err == nil; i++ {
			err = step()
		}
		elapsed := []time.Duration{time.Since(start)}
		if err = errors.Join(err, agree(elapsed)); elapsed[0] < sampleTime {
			batch *= 2
		} else {
			seconds = append(seconds, elapsed[0].Seconds()/float64(batch))
			spent += elapsed[0]
		}
	}
	if err != nil {
		return 0, err
	}
	slices.Sort(seconds)
	return seconds[len(seconds)/2], nil
}
