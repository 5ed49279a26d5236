package kernels_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/kernels/color"
	"github.com/bfs-rma/bfs-rma/kernels/components"
	"github.com/bfs-rma/bfs-rma/kernels/pagerank"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// public is the path of a public graph file. Without it the test is skipped.
func public(t *testing.T, name string) string {
	t.Helper()
	dir := filepath.Join("..", "..", "shared", "graphs")
	if _, err := os.Stat(dir); err != nil {
		t.Skipf("the public graph files are absent: %v", err)
	}
	return filepath.Join(dir, name)
}

func publicComponentCounts(t *testing.T, c *mpi.Comm) {
	text, err := os.ReadFile(public(t, "expected.json"))
	must(t, err)
	var cases []struct {
		File       string
		Flags      []string
		Components int64
	}
	must(t, json.Unmarshal(text, &cases))
	if len(cases) == 0 {
		t.Fatal("expected.json has no cases")
	}
	directions := map[string]input.Direction{"--directed": input.Directed, "--undirected": input.Undirected}
	for _, want := range cases {
		flags := strings.Join(want.Flags, " ")
		t.Run(want.File+flags, func(t *testing.T) {
			g := build(t, open(t, c, public(t, want.File), directions[flags]), graph.Options{})
			for _, transport := range transports {
				got, err := components.Run(g, transport)
				must(t, err)
				if got.Count != want.Components || got.Transport != transport {
					t.Errorf("%d components over %v, want %d over %v", got.Count, got.Transport, want.Components, transport)
				}
			}
		})
	}
}

// published reads an answer of LDBC's: a value for each of the ids.
func published(t *testing.T, name string, ids []string) []string {
	t.Helper()
	text, err := os.ReadFile(public(t, name))
	must(t, err)
	values := make([]string, len(ids))
	for pair := range slices.Chunk(strings.Fields(string(text)), 2) {
		values[slices.Index(ids, pair[0])] = pair[1]
	}
	return values
}

func ldbcAnswers(t *testing.T, c *mpi.Comm) {
	const damping, iterations = 0.85, 2 // as the .properties files say
	for _, name := range []string{"example-directed", "example-undirected"} {
		in := open(t, c, public(t, name+".e"), input.AsDeclared)
		g, ids := build(t, in, graph.Options{}), graphtest.Gather(t, in).IDs
		var scores []float64
		for _, text := range published(t, name+"-PR", ids) {
			score, err := strconv.ParseFloat(text, 64)
			must(t, err)
			scores = append(scores, score)
		}
		must(t, pagerank.Validate(in, g.Owners(), damping, iterations, own(c, g.Owners(), scores)))
		for _, transport := range transports {
			found, err := components.Run(g, transport)
			must(t, err)
			var labels []string
			for _, label := range whole(t, g, found.Labels) {
				labels = append(labels, ids[label])
			}
			sameValues(t, name+" labels", labels, published(t, name+"-WCC", ids))

			ranked, err := pagerank.Run(g, damping, iterations, transport)
			must(t, err)
			closeScores(t, whole(t, g, ranked.Scores), scores)
		}
	}
}

func dimacsColorings(t *testing.T, c *mpi.Comm) {
	for _, want := range []struct {
		file         string
		fewest, most int64
	}{{"myciel5.col", 6, 6}, {"homer.col", 13, 14}} {
		in := open(t, c, public(t, want.file), input.AsDeclared)
		g, all := build(t, in, graph.Options{}), graphtest.Gather(t, in)
		for _, transport := range transports {
			got, err := color.Run(g, transport)
			must(t, err)
			must(t, color.Validate(in, g.Owners(), got.Colors))
			checkGreedy(t, all, whole(t, g, got.Colors))
			if got.Count < want.fewest || got.Count > want.most || got.Transport != transport {
				t.Errorf("%s has %d colours over %v, want %+v over %v", want.file, got.Count, got.Transport, want, transport)
			}
		}
	}
}
