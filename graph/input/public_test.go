package input_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

type publicCase struct {
	File            string
	Flags           []string
	Directed        bool
	Vertices, Edges int
	Searches        []struct {
		Root   string
		Digest string `json:"levels_sha256"`
	}
}

func TestPublicFiles(t *testing.T) {
	dir := graphtest.PublicDir(t)
	text, err := os.ReadFile(filepath.Join(dir, "expected.json"))
	graphtest.Must(t, err)
	var cases []publicCase
	graphtest.Must(t, json.Unmarshal(text, &cases))
	if len(cases) == 0 {
		t.Fatal("expected.json has no cases")
	}
	directions := map[string]input.Direction{"": input.AsDeclared, "--directed": input.Directed, "--undirected": input.Undirected}
	mpitest.Run(t, []int{1, 3}, func(t *testing.T, world *mpi.Comm) {
		for _, c := range cases {
			in, err := input.Open(world, []string{filepath.Join(dir, c.File)}, input.Options{Direction: directions[strings.Join(c.Flags, " ")]})
			graphtest.Must(t, err)
			if whole := graphtest.Gather(t, in); world.Rank() == 0 {
				c.check(t, whole)
			}
		}
	})
}

func (c publicCase) check(t *testing.T, g graphtest.Whole) {
	if edges := len(g.Distinct()); g.Directed != c.Directed || len(g.IDs) != c.Vertices || edges != c.Edges {
		t.Errorf("%s %v: directed %v, %d vertices and %d edges, want %v, %d and %d",
			c.File, c.Flags, g.Directed, len(g.IDs), edges, c.Directed, c.Vertices, c.Edges)
	}
	for _, search := range c.Searches {
		var rows []string
		for vertex, level := range g.Levels(slices.Index(g.IDs, search.Root)) {
			if level >= 0 {
				rows = append(rows, fmt.Sprintf("%s\t%d\n", g.IDs[vertex], level))
			}
		}
		slices.Sort(rows)
		if digest := fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(rows, "")))); digest != search.Digest {
			t.Errorf("%s %v: the levels from %s are wrong", c.File, c.Flags, search.Root)
		}
	}
}

func TestPublicFilesThatBreakMETIS(t *testing.T) {
	dir := graphtest.PublicDir(t)
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		for _, name := range []string{"gap_4.graph", "gap_4w.graph"} {
			_, err := input.Open(world, []string{filepath.Join(dir, name)}, input.Options{})
			graphtest.WantBadInput(t, err, "METIS")
		}
	})
}
