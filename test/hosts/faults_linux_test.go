package hosts_test

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/test/internal/jobs"
	"github.com/bfs-rma/bfs-rma/window"
)

// chatter ends one phase after another, with the time limit that --timeout sets.
func chatter(world *mpi.Comm) error {
	w, err := window.New[int64](world, 1, window.Auto)
	mpi.SetTimeout(2 * time.Second)
	if world.Rank() == 0 {
		fmt.Println("under way")
	}
	for err == nil {
		err = w.Sync()
	}
	return err
}

func startChatter(t *testing.T) *jobs.Job {
	t.Helper()
	job := start(t, nil, "chatter")
	job.Await("the job to get under way", func() bool { return strings.Contains(job.Stdout(), "under way") })
	return job
}

func TestStoppedNetwork(t *testing.T) {
	job := startChatter(t)
	if err := job.Process.Signal(syscall.SIGUSR1); err != nil {
		t.Fatal(err)
	}
	job.Fails("rank 0 waited more than 2s for the synchronisation of a window")
}

func TestKilledRankOnTheOtherHost(t *testing.T) {
	job := startChatter(t)
	pids := job.Processes("OMPI_COMM_WORLD_RANK=1", "PMI_RANK=1")
	if len(pids) != 1 {
		t.Fatalf("rank 1 is the processes %v", pids)
	}
	if err := syscall.Kill(pids[0], syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	job.Fails("")
}
