package test_test

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// kernelInput writes a triangle with a tail, and a pair. Its ids are names, so the smallest is the first bytewise.
func kernelInput(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "friends.csv")
	if err := os.WriteFile(path, []byte("source,target\ncy,bo\nbo,di\ndi,cy\nal,di\nzo,ed\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

type kernelJSON struct {
	Command, Transport          string
	Vertices, Edges             int64
	Valid                       bool
	Components, Largest, Colors int64
	Damping                     float64
	Iterations                  int
	BytesSent                   int64 `json:"bytes_sent"`
	Top                         []struct {
		Vertex string
		Rank   float64
	}
}

// runKernel runs a validated kernel on kernelInput, and returns its JSON and its result file.
func runKernel(t *testing.T, ranks int, name, outputName string, flags ...string) (kernelJSON, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), outputName)
	args := append([]string{name, kernelInput(t), "--validate", "--json", "--output", path}, flags...)
	got := decode[kernelJSON](t, succeed(t, ranks, args...))
	if got.Command != name || !got.Valid || got.Vertices != 6 || got.Edges != 5 || got.BytesSent == 0 {
		t.Errorf("the JSON is %+v", got)
	}
	return got, readFile(t, path)
}

func TestComponentsCommand(t *testing.T) {
	t.Parallel()
	got, file := runKernel(t, 3, "components", "out.csv", "--directed", "--transport", "mpi", "--partition", "cyclic")
	if got.Components != 2 || got.Largest != 4 || got.Transport != "mpi" {
		t.Errorf("the JSON is %+v", got)
	}
	if diff := cmp.Diff("vertex,component\nal,al\nbo,al\ncy,al\ndi,al\ned,ed\nzo,ed\n", file); diff != "" {
		t.Error(diff)
	}
}

func TestColorCommand(t *testing.T) {
	t.Parallel()
	got, file := runKernel(t, 4, "color", "out.tsv", "--layout", "2d")
	if got.Colors != 3 || got.Transport != "shared" {
		t.Errorf("the JSON is %+v", got)
	}
	// di has the highest degree, and so goes first.
	if !regexp.MustCompile(`^vertex\tcolor\nal\t1\n(bo\t1\ncy\t2|bo\t2\ncy\t1)\ndi\t0\n(ed\t0\nzo\t1|ed\t1\nzo\t0)\n$`).MatchString(file) {
		t.Errorf("the file is\n%s", file)
	}
}

func TestPagerankCommand(t *testing.T) {
	t.Parallel()
	got, file := runKernel(t, 2, "pagerank", "out.tsv", "--directed", "--damping", "0.5", "--iterations", "1")
	if got.Damping != 0.5 || got.Iterations != 1 || len(got.Top) != 5 || !strings.HasPrefix(file, "vertex\trank\nal\t0.097222222222222") {
		t.Fatalf("the JSON is %+v, and the file\n%s", got, file)
	}
	// All get 1/12 by jumping and 1/72 from ed, which has no arc out. Each arc in adds 1/12.
	for i, vertex := range []string{"di", "bo", "cy", "ed", "al"} {
		if want := []float64{19, 13, 13, 13, 7}[i] / 72; got.Top[i].Vertex != vertex || math.Abs(got.Top[i].Rank-want) > 1e-15 {
			t.Errorf("place %d is %+v, want %s with %v", i+1, got.Top[i], vertex, want)
		}
	}
}

func TestKernelSummaryMakesWayForTheResult(t *testing.T) {
	t.Parallel()
	got := execute(t, 0, "components", "path:2", "--validate", "--output", "-")
	summary := regexp.MustCompile(`\n1 component, the largest of 2 vertices: .*, valid\n$`)
	if got.code != 0 || got.stdout != "vertex\tcomponent\n0\t0\n1\t0\n" || !summary.MatchString(got.stderr) {
		t.Errorf("got %+v", got)
	}
}

func TestKernelsRefuseBadUsage(t *testing.T) {
	t.Parallel()
	for args, words := range map[string]string{
		"pagerank path:3 --damping 1.5":  "use a number from 0 to 1",
		"pagerank path:3 --damping NaN":  "use a number from 0 to 1",
		"pagerank path:3 --iterations 0": "use a whole number from 1",
		"components path:3 --damping 1":  "unknown flag: --damping",
		"color":                          "GRAPH is missing",
		"color path:3 --output - --json": "would both go to standard output",
	} {
		if got := execute(t, 0, strings.Fields(args)...); got.code != 2 || got.stdout != "" || !strings.Contains(got.stderr, words) {
			t.Errorf("%s: got %+v, want exit code 2 and %q", args, got, words)
		}
	}
}
