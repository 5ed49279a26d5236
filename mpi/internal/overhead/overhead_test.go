package overhead

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

// C and Go take turns at short bursts, and the fastest burst of each counts, which other load rarely disturbs.
const (
	bursts   = 500
	burstLen = 1000
	target   = 1
)

// BenchmarkOverhead times operations of rank 0 on one word of rank 1, through package window and from C.
func BenchmarkOverhead(b *testing.B) {
	b.Setenv("OMPI_MCA_mpi_yield_when_idle", "0") // or each flush would be a system call
	mpitest.Benchmark(b, []int{2}, func(b *testing.B, c *mpi.Comm) {
		openWindow()
		defer closeWindow()
		w, err := window.New[uint64](c, 1, window.MPI)
		if err != nil {
			b.Fatal(err)
		}
		word := []uint64{1}
		flushed := func(err error) error {
			if err != nil {
				return err
			}
			return w.Flush()
		}
		for _, pair := range []struct {
			name      string
			op        operation
			flushEach bool
			inGo      func() error
		}{
			{"put", put, false, func() error { return w.Put(target, 0, word) }},
			{"accumulate", accumulate, false, func() error { return w.Accumulate(target, 0, mpi.Sum, word) }},
			{"get", get, true, func() error { return w.Get(target, 0, word) }},
			{"fetch-and-op", fetchAndOp, true, func() error {
				_, err := w.FetchAndOp(target, 0, mpi.Sum, 1)
				return err
			}},
			{"put-then-flush", put, true, func() error { return flushed(w.Put(target, 0, word)) }},
		} {
			b.Run(pair.name, func(b *testing.B) {
				var err error
				if c.Rank() != target {
					err = compare(b, w, func() { repeatInC(pair.op, target, burstLen, pair.flushEach) }, pair.inGo)
				}
				if err := errors.Join(err, w.Sync()); err != nil {
					b.Fatal(err)
				}
			})
		}
	})
}

func compare(b *testing.B, w *window.Window[uint64], burstInC func(), onceInGo func() error) error {
	b.Helper()
	inC, inGo := math.Inf(1), math.Inf(1)
	for range bursts {
		began := time.Now()
		burstInC()
		inC, began = min(inC, float64(time.Since(began))/burstLen), time.Now()
		for range burstLen {
			if err := onceInGo(); err != nil {
				return err
			}
		}
		if err := w.Flush(); err != nil {
			return err
		}
		inGo = min(inGo, float64(time.Since(began))/burstLen)
	}
	b.ReportMetric(inGo, "ns/op")
	b.ReportMetric(inC, "C-ns/op")
	b.ReportMetric(inGo-inC, "extra-ns/op")
	return nil
}
