// Package examples_test builds and runs the example programs.
package examples_test

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	_ "github.com/bfs-rma/bfs-rma/graph" // so that a change in what the programs import runs the test again
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

var must = graphtest.Must

// buildAll builds the programs for the MPI that the test is linked with, and returns their directory.
func buildAll(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	args := []string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", dir}
	info, _ := debug.ReadBuildInfo()
	for _, setting := range info.Settings {
		if setting.Key == "-tags" {
			args = append(args, "-tags="+setting.Value)
		}
	}
	if output, err := exec.Command("go", append(args, "./...")...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	// Listing the sources makes go test drop its cached result when one changes.
	must(t, filepath.WalkDir(".", func(_ string, _ fs.DirEntry, err error) error { return err }))
	return dir
}

func TestExamples(t *testing.T) {
	dir := buildAll(t)
	run := func(t *testing.T, ranks int, program string, args ...string) string {
		t.Helper()
		var stderr strings.Builder
		cmd := mpitest.Command(t, ranks, filepath.Join(dir, program), args...)
		cmd.Stderr = &stderr
		output, err := cmd.Output()
		if err != nil {
			t.Fatalf("%v\n%s%s", err, output, &stderr)
		}
		return string(output)
	}

	t.Run("kcore", func(t *testing.T) {
		const k = 4
		path, neighbors := randomGraph(t)
		want := fmt.Sprintf("the %d-core has %d of %d vertices\n", k, serialCoreSize(neighbors, k), len(neighbors))
		if got := run(t, 2, "kcore", "-k", fmt.Sprint(k), path); got != want || strings.Contains(want, "has 0 ") {
			t.Errorf("got %q, want %q and a core that is not empty", got, want)
		}
	})
	t.Run("the tutorial's run", func(t *testing.T) {
		shown := regexp.MustCompile(`(?m)^\$ mpirun -n 2 ./kcore (.*)\n(.*\n)`).FindStringSubmatch(read(t, tutorial))
		if shown == nil {
			t.Fatal("the tutorial shows no run")
		}
		if got := run(t, 2, "kcore", strings.Fields(shown[1])...); got != shown[2] {
			t.Errorf("got %q, and the tutorial shows %q", got, shown[2])
		}
	})
	for _, program := range []string{"histogram", "indexgather"} { // each fails if its values are wrong
		t.Run(program, func(t *testing.T) {
			got := run(t, 2, program, "-n", "500", "-table", "100", "-transport", "mpi")
			if !regexp.MustCompile(`^aggregated +[\d.]+ ns.*\none by one +[\d.]+ ns.*\nspeed-up +[\d.]+\n$`).MatchString(got) {
				t.Errorf("got %q", got)
			}
		})
	}
	t.Run("adopt", func(t *testing.T) {
		ranks, even, odd := 4, 0+2, 1+3
		if !mpitest.Supports(ranks) {
			ranks, even, odd = 2, 0, 1
		}
		want := []string{fmt.Sprintln("the ranks of team 0 add up to", even), fmt.Sprintln("the ranks of team 1 add up to", odd)}
		if got := slices.Sorted(strings.Lines(run(t, ranks, "adopt"))); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

// randomGraph writes an edge list that is just dense enough to have a 4-core, so that peeling takes many rounds.
func randomGraph(t *testing.T) (path string, neighbors map[int][]int) {
	t.Helper()
	const vertices, edges = 500, 1400
	random, neighbors := rand.New(rand.NewPCG(1, 1)), map[int][]int{}
	var text []byte
	for range edges {
		if a, b := random.IntN(vertices), random.IntN(vertices); a != b && !slices.Contains(neighbors[a], b) {
			neighbors[a], neighbors[b] = append(neighbors[a], b), append(neighbors[b], a)
			text = fmt.Appendln(text, a, b)
		}
	}
	path = filepath.Join(t.TempDir(), "edges.txt")
	must(t, os.WriteFile(path, text, 0o600))
	return path, neighbors
}

func serialCoreSize(neighbors map[int][]int, k int) int {
	peeled := map[int]bool{}
	for before := -1; before < len(peeled); {
		before = len(peeled)
		for v, all := range neighbors {
			if len(slices.DeleteFunc(slices.Clone(all), func(u int) bool { return peeled[u] })) < k {
				peeled[v] = true
			}
		}
	}
	return len(neighbors) - len(peeled)
}

const tutorial = "../docs/tutorial.md"

func TestTutorialShowsTheWholeExample(t *testing.T) {
	var shown strings.Builder
	for _, block := range regexp.MustCompile("(?ms)^```go\n(.*?)^```$").FindAllStringSubmatch(read(t, tutorial), -1) {
		shown.WriteString(block[1] + "\n")
	}
	const start = "package main"
	_, code, _ := strings.Cut(read(t, "kcore/main.go"), start)
	if want := start + code + "\n"; shown.String() != want {
		t.Errorf("the tutorial's blocks make\n%s\nand the example is\n%s", &shown, want)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}
