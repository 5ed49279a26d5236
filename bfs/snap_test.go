package bfs_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

const publicGraphs = "../../shared/graphs"

var snapFiles = []string{
	"CA-GrQc.txt", "email-Enron.txt.gz", "facebook_combined.txt", "musae_chameleon_edges.csv",
	"soc-sign-bitcoinalpha.csv", "wiki-Vote.txt.gz",
}

// publicCase is an entry of expected.json.
type publicCase struct {
	File            string
	Flags           []string
	Vertices, Edges int64
	Searches        []struct {
		Root   string
		Sizes  []int64 `json:"level_sizes"`
		Digest string  `json:"levels_sha256"`
	}
}

func testSNAP(t *testing.T, world *mpi.Comm) {
	text, err := os.ReadFile(filepath.Join(publicGraphs, "expected.json"))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("%s is absent", publicGraphs)
	}
	must(t, err)
	var cases []publicCase
	must(t, json.Unmarshal(text, &cases))
	cases = slices.DeleteFunc(cases, func(c publicCase) bool { return !slices.Contains(snapFiles, c.File) })
	if len(cases) < len(snapFiles) {
		t.Fatalf("expected.json has %d cases for %d files", len(cases), len(snapFiles))
	}
	for _, c := range cases {
		t.Run(c.File+strings.Join(c.Flags, ""), func(t *testing.T) { c.test(t, world) })
	}
}

func (c publicCase) test(t *testing.T, world *mpi.Comm) {
	direction := map[string]input.Direction{"--directed": input.Directed, "--undirected": input.Undirected}[strings.Join(c.Flags, " ")]
	in, err := input.Open(world, []string{filepath.Join(publicGraphs, c.File)}, input.Options{Direction: direction, Threads: 1})
	must(t, err)
	g := layout{}.build(t, in)
	if g.Vertices() != c.Vertices || g.Edges() != c.Edges {
		t.Errorf("got %d vertices and %d edges, want %d and %d", g.Vertices(), g.Edges(), c.Vertices, c.Edges)
	}
	ids, byID := idsInOrder(t, in)
	for _, transport := range []window.Transport{window.Shared, window.MPI} {
		searcher, err := bfs.New(g, bfs.Options{Transport: transport})
		must(t, err)
		for _, want := range c.Searches {
			root, err := in.Vertex(want.Root)
			must(t, err)
			result, err := searcher.Search(root)
			must(t, err)
			stats, err := result.Stats()
			must(t, err)
			if sizes := levelSizes(stats); !slices.Equal(sizes, want.Sizes) {
				t.Errorf("%v, root %s: got the level sizes %v, want %v", transport, want.Root, sizes, want.Sizes)
			}
			levels := allLevels(t, world, g.Owners(), result.Levels())
			if world.Rank() == 0 && digestLevels(ids, byID, levels) != want.Digest {
				t.Errorf("%v, root %s: the levels have the wrong digest", transport, want.Root)
			}
		}
		must(t, searcher.Free())
	}
}

// idsInOrder gives rank 0 the id of each vertex, and the vertices in bytewise order of id.
func idsInOrder(t *testing.T, in *input.Graph) (ids []string, byID []int64) {
	t.Helper()
	for v := int64(0); v < in.Vertices && in.Comm().Rank() == 0; v++ {
		byID = append(byID, v)
	}
	ids, err := in.IDs(byID)
	must(t, err)
	slices.SortFunc(byID, func(a, b int64) int { return strings.Compare(ids[a], ids[b]) })
	return ids, byID
}

func allLevels(t *testing.T, world *mpi.Comm, owners pgas.Map, mine []int32) []int32 {
	t.Helper()
	all := make([]int32, owners.Len())
	for place, level := range mine {
		all[owners.Global(world.Rank(), place)] = level
	}
	must(t, mpi.Allreduce(world, mpi.Sum, all))
	return all
}

func digestLevels(ids []string, byID []int64, levels []int32) string {
	var lines bytes.Buffer
	for _, v := range byID {
		if levels[v] >= 0 {
			fmt.Fprintf(&lines, "%s\t%d\n", ids[v], levels[v])
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(lines.Bytes()))
}
