// Package test_test runs the built command as its users do.
package test_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

var binaryDir string

func TestMain(m *testing.M) {
	var err error
	if binaryDir, err = os.MkdirTemp("", "bfs-rma-test"); err != nil {
		panic(err)
	}
	m.Run()
	if err := os.RemoveAll(binaryDir); err != nil {
		panic(err)
	}
}

// buildOnce builds the command with this test's own tags and race setting, and so for the same MPI.
var buildOnce = sync.OnceValues(func() (string, error) {
	path := filepath.Join(binaryDir, "bfs-rma")
	args := []string{"build", "-buildvcs=false", "-o", path}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "-tags" || setting.Key == "-race" {
				args = append(args, setting.Key+"="+setting.Value)
			}
		}
	}
	if output, err := exec.Command("go", append(args, "../cmd/bfs-rma")...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return path, touchSources()
})

// touchSources lists the module's directories, which makes go test drop its cached result when a file in them changes.
func touchSources() error {
	return filepath.WalkDir("..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".git", "bin", "dist", "out"}, entry.Name()) {
			return fs.SkipDir
		}
		return err
	})
}

// binary is the path of the built command.
func binary(tb testing.TB) string {
	tb.Helper()
	path, err := buildOnce()
	if err != nil {
		tb.Fatalf("building the command: %v", err)
	}
	return path
}

// command runs bfs-rma on that many ranks, or as many as this MPI is tested on. With 0 there is no launcher.
func command(tb testing.TB, ranks int, args ...string) *exec.Cmd {
	tb.Helper()
	return mpitest.Command(tb, supported(ranks), binary(tb), args...)
}

func supported(ranks int) int {
	for !mpitest.Supports(ranks) {
		ranks--
	}
	return ranks
}

type outcome struct {
	stdout, stderr string
	code           int
}

// complete runs cmd to its end.
func complete(tb testing.TB, cmd *exec.Cmd) outcome {
	tb.Helper()
	var stdout, stderr strings.Builder
	if cmd.Stderr = &stderr; cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		tb.Errorf("%v: %v", cmd, err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func execute(tb testing.TB, ranks int, args ...string) outcome {
	tb.Helper()
	return complete(tb, command(tb, ranks, args...))
}

// succeed returns the standard output of a command that must exit with 0.
func succeed(tb testing.TB, ranks int, args ...string) string {
	tb.Helper()
	got := execute(tb, ranks, args...)
	if got.code != 0 {
		tb.Fatalf("%q on %d ranks: exit code %d\n%s", args, ranks, got.code, got.stderr)
	}
	return got.stdout
}

// decode reads text that must be one JSON value and nothing else.
func decode[T any](tb testing.TB, text string) T {
	tb.Helper()
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		tb.Fatalf("%v in:\n%s", err, text)
	}
	return value
}

// graphsDir is the folder of public graphs beside the checkout, and whether it is there.
func graphsDir() (string, bool) {
	dir, err := filepath.Abs("../../shared/graphs")
	if err == nil {
		_, err = os.Stat(dir)
	}
	return dir, err == nil
}

// sharedGraph is the path of a public graph. Without their folder it skips the test.
func sharedGraph(tb testing.TB, name string) string {
	tb.Helper()
	dir, present := graphsDir()
	if !present {
		tb.Skip("needs ../shared/graphs")
	}
	return filepath.Join(dir, name)
}

func readFile(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func closeFile(tb testing.TB, file *os.File) {
	tb.Helper()
	if err := file.Close(); err != nil {
		tb.Error(err)
	}
}
