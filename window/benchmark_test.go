package window_test

import (
	"errors"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

func BenchmarkWindow(b *testing.B) {
	const words = 1 << 14
	mpitest.Benchmark(b, []int{2}, func(b *testing.B, c *mpi.Comm) {
		src, fetched := make([]uint64, words), make([]uint64, words)
		all := []window.Run{{Rank: next(c), Len: words}}
		mpitest.Measure(b, c, "barrier", 0, c.Barrier)
		for _, transport := range transports {
			w, err := window.New[uint64](c, words, transport)
			check(b, err)
			measure := func(name string, bytes int64, step func() error) {
				mpitest.Measure(b, c, transport.String()+"/"+name, bytes, step)
			}
			measure("sync", 0, w.Sync)
			measure("short-put-and-sync", 0, func() error { return errors.Join(w.Put(next(c), 0, src[:4]), w.Sync()) })
			measure("long-put-and-sync", 8*words, func() error { return errors.Join(w.PutRuns(all, src), w.Sync()) })
			measure("fetch-or", 0, func() error {
				_, err := w.FetchAndOp(next(c), 0, mpi.Or, 1)
				return err
			})
			measure("long-fetch-or", 8*words, func() error { return w.FetchAndOpRuns(all, mpi.Or, src, fetched) })
		}
	})
}
