package test_test

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// answer is what a public graph's case and the JSON of a run have in common.
type answer struct {
	Directed        bool
	Vertices, Edges int64
	Searches        []struct {
		Root       string
		Reached    int64
		LevelSizes []int64 `json:"level_sizes"`
	}
}

type publicCase struct {
	File     string
	Flags    []string
	Searches []struct {
		Root string
		Hash string `json:"levels_sha256"`
	}
}

// Package input reads every case on one and three ranks within one launch. Here a launch costs far more than a case,
// so all are searched alone, and every sixth on three ranks.
func TestPublicGraphs(t *testing.T) {
	t.Parallel()
	text := readFile(t, sharedGraph(t, "expected.json"))
	answers := decode[[]answer](t, text)
	for i, c := range decode[[]publicCase](t, text) {
		t.Run(c.File+strings.Join(c.Flags, ""), func(t *testing.T) {
			t.Parallel()
			reading := append([]string{"run", sharedGraph(t, c.File), "--validate"}, c.Flags...)
			all := append(slices.Clone(reading), "--json")
			for _, search := range c.Searches {
				all = append(all, "--root", search.Root)
			}
			if diff := cmp.Diff(answers[i], decode[answer](t, succeed(t, 0, all...))); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if i%6 != 0 {
				return
			}
			search := c.Searches[0]
			if got := hashLevels(succeed(t, 3, append(reading, "--root", search.Root, "--output", "-")...)); got != search.Hash {
				t.Errorf("the levels from %s hash to %s, want %s", search.Root, got, search.Hash)
			}
		})
	}
}

// levelLines gives the id and the level of each reached vertex in a result file, in order.
func levelLines(result string) (lines []string) {
	_, rows, _ := strings.Cut(result, "\n")
	for row := range strings.Lines(rows) {
		if fields := strings.Split(row, "\t"); fields[1] != "-1" {
			lines = append(lines, fields[0]+"\t"+fields[1]+"\n")
		}
	}
	return lines
}

func hashLevels(result string) string {
	lines := levelLines(result)
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, ""))))
}

// With --deterministic the file is the same byte for byte, whatever the kind of id and however the job is spread.
func TestResultFileIsTheSameOnAnyLayout(t *testing.T) {
	t.Parallel()
	for file, spread := range map[string][]string{
		"asoiaf-all-edges.csv":        {"--partition", "random", "--variant", "fetch-or", "--transport", "mpi"},
		"person_knows_person_0_0.csv": {"--layout", "2d", "--variant", "alltoallv"},
		"wiki-Vote.txt.gz":            {"--partition", "balanced", "--variant", "put", "--codec", "concise"},
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			args := []string{"run", sharedGraph(t, file), "--deterministic", "--output"}
			want, path := succeed(t, 0, append(args, "-")...), filepath.Join(t.TempDir(), "result.tsv")
			succeed(t, 4, slices.Concat(args, []string{path}, spread)...)
			if diff := cmp.Diff(want, readFile(t, path)); diff != "" {
				t.Errorf("(-one rank +several):\n%s", diff)
			}
		})
	}
}

func TestLDBCAnswers(t *testing.T) {
	t.Parallel()
	const unreached = "9223372036854775807"
	for name, root := range map[string]string{"example-directed": "1", "example-undirected": "2"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			graph, published := sharedGraph(t, name+".e"), sharedGraph(t, name+"-BFS")
			var want []string
			for line := range strings.Lines(readFile(t, published)) {
				if fields := strings.Fields(line); fields[1] != unreached {
					want = append(want, fields[0]+"\t"+fields[1]+"\n")
				}
			}
			if diff := cmp.Diff(want, levelLines(succeed(t, 3, graph, "--root", root, "--output", "-"))); diff != "" {
				t.Errorf("(-LDBC +ours):\n%s", diff)
			}
			succeed(t, 0, "validate", graph, published, "--root", root)
		})
	}
}
