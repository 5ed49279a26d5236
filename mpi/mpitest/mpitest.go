// Package mpitest runs ordinary Go tests and benchmarks on several MPI ranks.
//
// [Run] starts the test binary again under the MPI launcher, once for each rank
// count, and selects only the calling test. So code before the call runs once
// in the first process and again on every rank; keep it cheap, and use
// [TempDir] for files that the ranks share.
//
// The variable MPITEST_LAUNCHER replaces the launcher, and MPITEST_TIMEOUT the
// limit of two minutes on one launch.
package mpitest

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// The first process tells the ranks which test they are for, and where to leave their output.
const (
	testVariable = "MPITEST_TEST"
	dirVariable  = "MPITEST_DIR"
)

// lingering is how long a rank may go on after a failure, which often leaves
// the ranks waiting for each other. More lets it report further failures.
const lingering = 3 * time.Second

// Run runs body on every rank of a job of each size in ranks, as subtests
// named like "ranks=2". A failure on any rank fails the subtest and shows that
// rank's output, and a job that hangs is ended. Sizes that [Supports] rules out
// are skipped. body may have subtests, but not parallel ones.
func Run(t *testing.T, ranks []int, body func(t *testing.T, world *mpi.Comm)) {
	t.Helper()
	for _, n := range ranks {
		t.Run(fmt.Sprintf("ranks=%d", n), func(t *testing.T) {
			t.Helper()
			if isRank() {
				serve(t, func(world *mpi.Comm) { body(t, world) })
				return
			}
			logs := launch(t, n, "-test.v", "-test.run="+selector(t.Name(), "test.run"))
			if testing.Verbose() {
				t.Logf("rank 0:\n%s", indent(logs[0]))
			}
		})
	}
}

func isRank() bool { return os.Getenv(testVariable) != "" }

// TempDir returns a directory that is the same on all ranks and is removed
// after the job. Outside a job it is tb.TempDir.
func TempDir(tb testing.TB) string {
	tb.Helper()
	if !isRank() {
		return tb.TempDir()
	}
	return filepath.Join(os.Getenv(dirVariable), "shared")
}

// selector is a pattern for exactly the named test, and for those of its
// subtests that the user's own pattern in the given flag selects.
func selector(name, userFlag string) string {
	parts := strings.Split(name, "/")
	for i, part := range parts {
		parts[i] = "^" + regexp.QuoteMeta(part) + "$"
	}
	if user := strings.Split(flag.Lookup(userFlag).Value.String(), "/"); len(user) > len(parts) {
		parts = append(parts, user[len(parts):]...)
	}
	return strings.Join(parts, "/")
}

// inheritedFlags are the flags of this test binary that its ranks should have too.
func inheritedFlags() []string {
	var flags []string
	flag.Visit(func(f *flag.Flag) {
		switch f.Name {
		case "test.short", "test.skip", "test.gocoverdir", "test.benchmem":
		default:
			if strings.HasPrefix(f.Name, "test.") {
				return
			}
		}
		flags = append(flags, "-"+f.Name+"="+f.Value.String())
	})
	return flags
}

// launch runs this binary on n ranks and returns what each printed.
func launch(tb testing.TB, n int, args ...string) []string {
	tb.Helper()
	dir := tb.TempDir()
	self, err := os.Executable()
	if err := errors.Join(err, os.Mkdir(filepath.Join(dir, "shared"), 0o700)); err != nil {
		tb.Fatal(err)
	}
	cmd := Command(tb, n, self, append(inheritedFlags(), args...)...)
	cmd.Env = append(cmd.Env, testVariable+"="+tb.Name(), dirVariable+"="+dir, userBenchtime())
	if _, timed := tb.(*testing.B); timed && n <= runtime.NumCPU() && os.Getenv(yieldVariable) == "" {
		cmd.Env = append(cmd.Env, yieldVariable+"=0") // a yield would cost more than most operations
	}
	began := time.Now()
	output, err := cmd.CombinedOutput()

	logs, skipped := make([]string, max(n, 1)), 0
	for rank := range logs {
		text, unread := os.ReadFile(logPath(dir, rank))
		if unread != nil && err == nil {
			err = fmt.Errorf("rank %d never reached the test", rank)
		}
		logs[rank] = string(text)
		if strings.Contains(logs[rank], "--- SKIP: "+tb.Name()+" ") {
			skipped++
		}
	}
	if err != nil {
		if limit := timeLimit(tb); time.Since(began) >= limit {
			err = fmt.Errorf("no end after %v", limit)
		}
		for rank, log := range logs {
			tb.Logf("rank %d:\n%s", rank, indent(log))
		}
		tb.Fatalf("the job failed: %v\n%s", err, indent(string(output)))
	}
	if skipped == len(logs) {
		tb.Skip(indent(logs[0]))
	}
	return logs
}

func logPath(dir string, rank int) string { return filepath.Join(dir, fmt.Sprintf("%d.log", rank)) }

// indent sets off a rank's output, without the lines that only say that all is well.
func indent(log string) string {
	var text strings.Builder
	for line := range strings.Lines(log) {
		if bare := strings.TrimSpace(line); !strings.HasPrefix(bare, "=== ") && !strings.HasPrefix(bare, "--- PASS") {
			text.WriteString("| " + line)
		}
	}
	return text.String()
}

// serve is a rank's side of a launch.
func serve(tb testing.TB, body func(world *mpi.Comm)) {
	tb.Helper()
	if tb.Name() != os.Getenv(testVariable) {
		tb.SkipNow()
	}
	err := mpi.Run(func(world *mpi.Comm) error {
		if err := redirectOutput(logPath(os.Getenv(dirVariable), world.Rank())); err != nil {
			return err
		}
		// On a goroutine of its own, Fatal and Skip end the body but not the rank.
		done := make(chan struct{})
		go func() {
			defer close(done)
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			body(world)
		}()
		return await(tb, done)
	})
	if err != nil {
		tb.Error(err)
	}
}

// await waits for the body to end, but not for long once it has failed.
func await(tb testing.TB, done <-chan struct{}) error {
	tb.Helper()
	for {
		failed := tb.Failed()
		select {
		case <-done:
			if tb.Failed() {
				return errors.New("the test failed on some rank")
			}
			return nil
		case <-time.After(lingering):
			if failed {
				os.Exit(1)
			}
		}
	}
}

// redirectOutput sends all that this process prints, from C too, to a file.
func redirectOutput(path string) error {
	log, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(unix.Dup2(int(log.Fd()), unix.Stdout), unix.Dup2(int(log.Fd()), unix.Stderr), log.Close())
}
