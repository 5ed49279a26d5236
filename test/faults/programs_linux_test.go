package faults_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/test/internal/jobs"
	"github.com/bfs-rma/bfs-rma/window"
)

func TestMain(m *testing.M) {
	jobs.Main(m, map[string]func(*mpi.Comm) error{
		"large window": largeWindow,
		"error":        midway(func() error { return errors.New("rank 1 is in trouble") }),
		"panic": midway(func() error {
			team.New(2).Run(func(thread int) { _ = make([]int, 1)[thread] })
			return nil
		}),
		"stall": midway(func() error {
			fmt.Println("stalled")
			time.Sleep(time.Hour)
			return nil
		}),
	})
}

const cleanedUp = "rank 1 has cleaned up"

// midway is a program with windows of both transports, and a half-written result in the
// file that its argument names. Then rank 1 meets a fault, while rank 0 waits for it.
func midway(fault func() error) func(*mpi.Comm) error {
	return func(world *mpi.Comm) error {
		for _, transport := range []window.Transport{window.Shared, window.MPI} {
			w, err := window.New[int64](world, 1<<10, transport)
			if err != nil {
				return err
			}
			defer w.Free()
		}
		if world.Rank() == 1 {
			mpi.OnAbort(func() { fmt.Fprintln(os.Stderr, cleanedUp) })
			return errors.Join(world.Barrier(), fault())
		}
		return output.WriteFile(os.Args[1], nil, func(w io.Writer) error {
			_, err := w.Write(make([]byte, 1<<17))
			return errors.Join(err, world.Barrier(), world.Barrier())
		})
	}
}

// largeWindow asks for 64 MiB in all on two transports, and tells what it gets.
func largeWindow(world *mpi.Comm) error {
	const length = 4 << 20
	_, refusal := window.New[int64](world, length, window.Shared)
	w, err := window.New[int64](world, length, window.Auto)
	if err == nil {
		err = errors.Join(w.Put(1-world.Rank(), length-1, []int64{7}), w.Sync())
	}
	if err == nil && world.Rank() == 0 {
		fmt.Printf("shared: %v\nauto: %v, with %d from the peer\n%s\n", refusal, w.Transport(), w.Local()[length-1], world.Notices())
	}
	return err
}
