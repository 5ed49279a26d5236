// Package faults_test makes jobs on one machine fail in each way, and checks that they end cleanly.
// The faults of a network are in ../hosts.
package faults_test

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/test/internal/jobs"
)

func TestErrorOnOneRank(t *testing.T) {
	m := newMachine(t, ample, ample)
	m.start("error", m.earlierResult()).Fails(cleanedUp + "\nerror: rank 1 is in trouble\n")
	m.wantNothingLeft()
}

func TestPanicOnOneThreadOfOneRank(t *testing.T) {
	m := newMachine(t, ample, ample)
	m.start("panic", m.earlierResult()).Fails("panic on rank 1: runtime error: index out of range")
	m.wantNothingLeft()
}

func (m *machine) startStalled() *jobs.Job {
	m.t.Helper()
	job := m.start("stall", m.earlierResult())
	job.Await("rank 1 to stall", func() bool { return strings.Contains(job.Stdout(), "stalled") })
	return job
}

func signalRank(t *testing.T, job *jobs.Job, rank int, signal syscall.Signal) {
	t.Helper()
	pids := job.Processes(fmt.Sprint("OMPI_COMM_WORLD_RANK=", rank), fmt.Sprint("PMI_RANK=", rank))
	if len(pids) != 1 {
		t.Fatalf("rank %d is the processes %v", rank, pids)
	}
	if err := syscall.Kill(pids[0], signal); err != nil {
		t.Fatal(err)
	}
}

func TestKilledRank(t *testing.T) {
	for rank, name := range []string{"the writer", "another"} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, ample, ample)
			job := m.startStalled()
			signalRank(t, job, rank, syscall.SIGKILL)
			job.Fails("")
			m.wantNothingLeft()
		})
	}
}

func TestCtrlC(t *testing.T) {
	tries := 1
	if mpi.Linked().Name == "MPICH" {
		tries = 25 // left to itself, its launcher reports success now and then
	}
	m := newMachine(t, ample, ample)
	for range tries {
		job := m.startStalled()
		if err := job.Process.Signal(syscall.SIGINT); err != nil {
			t.Fatal(err)
		}
		job.Fails("stopped by a signal")
		m.wantNothingLeft()
	}
}

func TestTimeout(t *testing.T) {
	m := newMachine(t, ample, ample)
	// The first rank waits for a graph that never comes, and the second for the first.
	pipe := m.disk + "/graph.txt"
	if err := syscall.Mkfifo(m.outside(pipe), 0o600); err != nil {
		t.Fatal(err)
	}
	job := m.start("bfs-rma", pipe, "--timeout", "1s")
	if job.Fails(""); !strings.Contains(job.Stderr(), "waited more than 1s for ") {
		t.Errorf("the job did not say what it waited for:\n%s", job.Stderr())
	}
}

func TestFullDisk(t *testing.T) {
	m := newMachine(t, ample, "64k")
	job := m.start("bfs-rma", "grid:200x200", "--output", m.earlierResult())
	if code := job.Fails("result.tsv: no space left on device"); code != fault.Failed {
		t.Errorf("the exit code is %d", code)
	}
	m.wantNothingLeft()
}

func TestWrongLauncher(t *testing.T) {
	t.Parallel()
	other := map[string]string{"Open MPI": "mpiexec.mpich", "MPICH": "mpiexec.openmpi"}[mpi.Linked().Name]
	program := jobs.Program(t, "bfs-rma", "path:4")
	cmd := mpitest.Command(t, 0, other, append([]string{"-n", "2"}, program...)...)
	if _, err := exec.LookPath(other); err != nil {
		t.Skipf("needs the other MPI's launcher: %v", err)
	}
	job := jobs.Start(t, cmd)
	if code := job.Fails("was built with " + mpi.Linked().Version + " but started by"); code != fault.BadInput || job.Stdout() != "" {
		t.Errorf("the exit code is %d, and the output %q", code, job.Stdout())
	}
}

func TestContainersSharedMemory(t *testing.T) {
	m := newMachine(t, "64m", ample)
	got := m.start("large window").Succeeds()
	for _, want := range []string{"auto: mpi, with 7 from the peer", "too little shared memory in /dev/shm", "shared: too little"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from:\n%s", want, got)
		}
	}
	m.wantNothingLeft()
}

// There is no room even for MPI's own queues.
func TestHardlyAnySharedMemory(t *testing.T) {
	m := newMachine(t, "1m", ample)
	job := m.start("bfs-rma", "kron:12", "--variant", "fetch-or", "--validate", "--json")
	var got struct {
		Transport string
		Searches  []struct{ Valid bool }
	}
	if err := json.Unmarshal([]byte(job.Succeeds()), &got); err != nil || got.Transport != "mpi" || !got.Searches[0].Valid {
		t.Errorf("got %+v, %v; want a valid search on the transport mpi", got, err)
	}
	if strings.Count(job.Stderr(), "windows that do not fit") != 1 {
		t.Errorf("the job did not say once that it fell back:\n%s", job.Stderr())
	}
	m.wantNothingLeft()
}
