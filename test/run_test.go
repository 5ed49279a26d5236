package test_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Scripts depend on these names, so they are matched exactly, which decoding into a struct would not do.
func TestRunJSONHasTheDocumentedFields(t *testing.T) {
	t.Parallel()
	type object = map[string]json.RawMessage
	run := decode[object](t, succeed(t, 2, "grid:4x3", "--root", "0", "--validate", "--json", "--threads", "1",
		"--layout", "2d", "--variant", "put", "--codec", "wah", "--prune=false", "--direction", "top-down", "--transport", "mpi"))
	search := decode[[]object](t, string(run["searches"]))[0]
	level := decode[[]object](t, string(search["levels"]))[1]

	// An empty value stands for one that depends on the machine.
	check := func(got object, want map[string]string) {
		t.Helper()
		values := map[string]string{}
		for name, value := range got {
			if values[name] = string(value); want[name] == "" {
				values[name] = ""
			}
		}
		if diff := cmp.Diff(want, values); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
	check(run, map[string]string{
		"program": `"bfs-rma"`, "version": "", "command": `"run"`, "arguments": "", "mpi": "", "hosts": "", "cpu": "", "cpus": "",
		"ranks": "2", "threads": "1", "oversubscribed": "", "peak_bytes": "", "notices": "[]",
		"graph": `"grid:4x3"`, "vertices": "12", "edges": "17", "directed": "false",
		"layout": `"2d"`, "grid": `"1x2"`, "partition": `"auto"`, "load_seconds": "", "build_seconds": "",
		"variant": `"put"`, "direction": `"top-down"`, "codec": `"wah"`, "prune": "false", "transport": `"mpi"`, "deterministic": "false",
		"searches": "",
	})
	check(search, map[string]string{
		"root": `"0"`, "reached": "12", "edges": "17", "level_sizes": "[1,2,3,3,2,1]", "seconds": "", "teps": "",
		"bytes_sent": "", "messages": "", "mpi_atomics": "0", "valid": "true", "levels": "",
	})
	check(level, map[string]string{
		"direction": `"top-down"`, "frontier": "2", "edges_examined": "",
		"raw_bytes": "", "pruned_bytes": "", "wire_bytes": "", "messages": "",
		"compute_seconds": "", "communication_seconds": "", "codec_seconds": "", "waiting_seconds": "",
	})
	manual := readFile(t, "../docs/commands.md")
	for _, fields := range []object{run, search, level} {
		for name := range fields {
			if !strings.Contains(manual, "`"+name+"`") {
				t.Errorf("docs/commands.md lacks the field %s", name)
			}
		}
	}
}

type measuredRun struct {
	PeakBytes int64 `json:"peak_bytes"`
	Searches  []struct {
		Root          string
		Edges         float64
		Seconds, TEPS float64
		BytesSent     int64 `json:"bytes_sent"`
		Atomics       int64 `json:"mpi_atomics"`
		Valid         *bool
		Levels        []struct {
			WireBytes int64 `json:"wire_bytes"`
		}
	}
}

func (r measuredRun) roots() (roots []string) {
	for _, s := range r.Searches {
		roots = append(roots, s.Root)
	}
	return roots
}

func TestRunFiguresAgree(t *testing.T) {
	t.Parallel()
	args := []string{"kron:10", "--roots", "5", "--json", "--variant", "fetch-or", "--transport", "mpi", "--direction", "top-down"}
	alone, pair := decode[measuredRun](t, succeed(t, 0, args...)), decode[measuredRun](t, succeed(t, 2, args...))
	if len(pair.Searches) != 5 || !slices.Equal(alone.roots(), pair.roots()) {
		t.Fatalf("one rank draws the roots %q and two draw %q, want the same five", alone.roots(), pair.roots())
	}
	if other := decode[measuredRun](t, succeed(t, 0, append(args, "--seed", "2")...)); slices.Equal(other.roots(), alone.roots()) {
		t.Errorf("--seed 2 draws the default roots %q", alone.roots())
	}
	if alone.PeakBytes < 1<<20 || pair.PeakBytes <= alone.PeakBytes {
		t.Errorf("the peak is %d bytes on one rank and %d on two", alone.PeakBytes, pair.PeakBytes)
	}
	for i, s := range pair.Searches {
		var wire int64
		for _, level := range s.Levels {
			wire += level.WireBytes
		}
		if wire == 0 || wire != s.BytesSent || alone.Searches[i].BytesSent != 0 {
			t.Errorf("root %s: the levels sent %d bytes, the search %d, and a lone rank %d", s.Root, wire, s.BytesSent, alone.Searches[i].BytesSent)
		}
		if s.TEPS != s.Edges/s.Seconds || s.Atomics == 0 || s.Valid != nil {
			t.Errorf("want TEPS of edges over seconds, some MPI atomics and no verdict, got %+v", s)
		}
	}
}

func TestSummaryFitsAScreen(t *testing.T) {
	t.Parallel()
	const maxLines, maxWidth = 45, 100
	for _, roots := range [][]string{{"--root", "0"}, {"--roots", "30"}} {
		summary := succeed(t, 0, append(roots, "path:4000")...)
		lines := strings.Split(summary, "\n")
		widest := slices.MaxFunc(lines, func(a, b string) int { return len([]rune(a)) - len([]rune(b)) })
		if len(lines) > maxLines || len([]rune(widest)) > maxWidth || !strings.Contains(summary, " 4,000 ") {
			t.Errorf("want all 4,000 vertices in %d lines of %d columns, got:\n%s", maxLines, maxWidth, summary)
		}
	}
}

func TestFullStandardOutputFailsTheRun(t *testing.T) {
	t.Parallel()
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer closeFile(t, full)
	for _, flag := range []string{"--validate", "--json", "--output=-"} {
		cmd := command(t, 0, "path:5", flag)
		cmd.Stdout = full
		if got := complete(t, cmd); got.code != 1 || !strings.Contains(got.stderr, "no space left") {
			t.Errorf("with %s: %+v, want exit code 1 and the cause", flag, got)
		}
	}
}

// Open MPI gives all lone ranks one session directory, which runs side by side would remove under each other.
func TestLoneRunNeedsNoSessionDirectory(t *testing.T) {
	t.Parallel()
	cmd := command(t, 0, "path:5", "--transport", "mpi")
	cmd.Env = append(cmd.Env, "OMPI_MCA_orte_tmpdir_base=/dev/null/none")
	if got := complete(t, cmd); got.code != 0 || got.stderr != "" {
		t.Errorf("got %+v, want success", got)
	}
}
