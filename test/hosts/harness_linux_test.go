// Package hosts_test runs jobs across two test hosts over TCP, with no MPI option that a user would not need.
package hosts_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/test/internal/jobs"
)

const (
	onHosts = "../../scripts/on-hosts"
	// timeLimit ends a job that hangs. MPICH crawls on more ranks than CPUs.
	timeLimit = 5 * time.Minute
)

func TestMain(m *testing.M) {
	jobs.Main(m, map[string]func(*mpi.Comm) error{"variants": searchWithEveryVariant, "chatter": chatter, "one-way": putOneWay})
}

// start takes the options of scripts/on-hosts, and a program of [jobs.Program].
func start(t *testing.T, options []string, name string, args ...string) *jobs.Job {
	t.Helper()
	launcher, known := map[string]string{"Open MPI": "openmpi", "MPICH": "mpich"}[mpi.Linked().Name]
	if os.Getenv("BFS_RMA_TEST_HOSTS") == "" || !known {
		t.Skip("make test-hosts runs this, on Open MPI or MPICH")
	}
	if reason, err := exec.Command(onHosts, "--check").CombinedOutput(); err != nil {
		t.Skipf("%s(%v)", reason, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), timeLimit)
	cmd := exec.CommandContext(ctx, onHosts, "--mpi", launcher)
	cmd.Args = append(append(cmd.Args, options...), jobs.Program(t, name, args...)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	job := jobs.Start(t, cmd)
	t.Cleanup(func() {
		cancel()
		_ = cmd.Wait() // the test has judged it, or has failed
		namespaces, _ := os.ReadDir("/run/netns")
		for _, namespace := range namespaces {
			if strings.HasPrefix(namespace.Name(), fmt.Sprintf("bfs-rma-%d-", cmd.Process.Pid)) {
				t.Errorf("the test host %s was not removed", namespace.Name())
			}
		}
	})
	return job
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return value
}
