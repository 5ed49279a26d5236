package mpitest_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

func TestRanksShareTempDir(t *testing.T) {
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		dir := mpitest.TempDir(t)
		if err := world.Agree(os.WriteFile(filepath.Join(dir, fmt.Sprint(world.Rank())), nil, 0o600)); err != nil {
			t.Fatal(err)
		}
		if files, err := os.ReadDir(dir); len(files) != 2 {
			t.Errorf("the directory has %v, %v", files, err)
		}
	})
}

// TestTroubleIsReported runs itself again, as a test in which the last rank gets into trouble.
func TestTroubleIsReported(t *testing.T) {
	const variable = "MPITEST_TEST_TROUBLE"
	if trouble := os.Getenv(variable); trouble != "" {
		mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
			if world.Rank() == 1 && trouble == "failure" {
				t.Fatal("something is wrong here")
			} else if world.Rank() == 1 {
				time.Sleep(time.Hour)
			}
		})
		return
	}
	for _, c := range []struct{ trouble, limit, want string }{
		{"failure", "1m", "something is wrong here"},
		{"hang", "1s", "no end after 1s"},
	} {
		t.Run(c.trouble, func(t *testing.T) {
			t.Parallel()
			cmd := exec.Command(os.Args[0], "-test.run=^TestTroubleIsReported$")
			cmd.Env = append(os.Environ(), variable+"="+c.trouble, "MPITEST_TIMEOUT="+c.limit)
			if output, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(output), c.want) {
				t.Errorf("want a failure with %q, got %v:\n%s", c.want, err, output)
			}
		})
	}
}
