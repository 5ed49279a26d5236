// Package jobs starts MPI jobs for tests and sees how they end.
//
// A job's program is the test binary itself, so it is built for the same MPI,
// and with the same race detector and pointer checks, as the test.
package jobs

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/cli"
	"github.com/bfs-rma/bfs-rma/mpi"
)

const (
	// marker is in the environment of all of a job's processes, with a value that no other job has.
	marker = "BFS_RMA_TEST_JOB"
	// patience bounds every wait. It is there to report a hang, and says nothing of speed.
	patience = time.Minute
)

// Main is a TestMain. In a process that [Program] describes, it runs that program instead of the tests.
func Main(m *testing.M, programs map[string]func(world *mpi.Comm) error) {
	if len(os.Args) < 3 || os.Args[1] != "as" {
		m.Run()
		return
	}
	if os.Args = os.Args[2:]; os.Args[0] == "bfs-rma" {
		cli.Main()
	}
	mpi.Main(programs[os.Args[0]])
}

// Program is the command line that runs bfs-rma, or one of the programs given to [Main].
func Program(tb testing.TB, name string, args ...string) []string {
	tb.Helper()
	self, err := os.Executable()
	if err != nil {
		tb.Fatal(err)
	}
	return append([]string{self, "as", name}, args...)
}

// A Job is a launcher that has been started.
type Job struct {
	*exec.Cmd
	tb  testing.TB
	dir string // for its output, and the marker's value

	overdue atomic.Bool // whether its time limit has ended it
}

// Start starts a launcher, which must be one that ends with the test.
func Start(tb testing.TB, cmd *exec.Cmd) *Job {
	tb.Helper()
	j := &Job{Cmd: cmd, tb: tb, dir: tb.TempDir()}
	cancel := cmd.Cancel
	cmd.Cancel = func() error {
		j.overdue.Store(true)
		return cancel()
	}
	stdout, err := os.Create(filepath.Join(j.dir, "stdout"))
	stderr, other := os.Create(filepath.Join(j.dir, "stderr"))
	cmd.Env, cmd.Stdout, cmd.Stderr = append(cmd.Environ(), marker+"="+j.dir), stdout, stderr
	if err := errors.Join(err, other, cmd.Start(), stdout.Close(), stderr.Close()); err != nil {
		tb.Fatal(err)
	}
	return j
}

// Stdout is what the job has printed so far.
func (j *Job) Stdout() string { return j.read("stdout") }

// Stderr is what the job has complained of so far.
func (j *Job) Stderr() string { return j.read("stderr") }

func (j *Job) read(stream string) string {
	text, err := os.ReadFile(filepath.Join(j.dir, stream))
	if err != nil {
		j.tb.Error(err)
	}
	return string(text)
}

// Await returns once a condition holds.
func (j *Job) Await(what string, holds func() bool) {
	j.tb.Helper()
	for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > patience {
			j.tb.Fatalf("gave up waiting for %s\n%s", what, j.Stderr())
		}
	}
}

// Processes lists the job's living processes that have one of the settings, such as "PMI_RANK=1", or else all.
func (j *Job) Processes(settings ...string) (pids []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		environment, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), "environ")) // it may have ended
		has := func(setting string) bool { return bytes.Contains(environment, []byte(setting+"\x00")) }
		if has(marker+"="+j.dir) && (len(settings) == 0 || slices.ContainsFunc(settings, has)) {
			pids = append(pids, pid)
		}
	}
	return pids
}

// End waits for the launcher and all that it has started to end, and returns its exit code.
func (j *Job) End() int {
	j.tb.Helper()
	if err := j.Wait(); j.ProcessState == nil {
		j.tb.Fatal(err)
	}
	if j.overdue.Load() {
		j.tb.Fatalf("the job did not end by itself\n%s", j.Stderr())
	}
	j.Await("the job's last process to end", func() bool { return len(j.Processes()) == 0 })
	if text := j.Stderr(); strings.Contains(text, "DATA RACE") {
		j.tb.Error(text)
	}
	return j.ProcessState.ExitCode()
}

// Succeeds returns the standard output of a job that must end well.
func (j *Job) Succeeds() string {
	j.tb.Helper()
	if code := j.End(); code != 0 {
		j.tb.Fatalf("exit code %d\n%s%s", code, j.Stdout(), j.Stderr())
	}
	return j.Stdout()
}

// Fails checks that the job ends badly, and names the cause once unless that is empty. It returns the exit code.
func (j *Job) Fails(cause string) int {
	j.tb.Helper()
	code := j.End()
	if code == 0 || cause != "" && strings.Count(j.Stderr(), cause) != 1 {
		j.tb.Errorf("want a failure with %q once, got exit code %d and:\n%s", cause, code, j.Stderr())
	}
	return code
}
