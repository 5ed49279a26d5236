package graph_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func TestPartition(t *testing.T) {
	mpitest.Run(t, []int{4}, func(t *testing.T, world *mpi.Comm) {
		t.Run("named", func(t *testing.T) { checkNamedPartitions(t, world) })
		t.Run("files", func(t *testing.T) { checkPartitionFiles(t, world) })
		t.Run("wrong files", func(t *testing.T) { checkWrongPartitionFiles(t, world) })
	})
}

// mesh is a square lattice, numbered row by row.
func mesh(t *testing.T, c *mpi.Comm, side int64) *model {
	t.Helper()
	var edges []edgelist.Edge
	for v := range side * side {
		if (v+1)%side != 0 {
			edges = append(edges, edgelist.Edge{From: v, To: v + 1})
		}
		if v+side < side*side {
			edges = append(edges, edgelist.Edge{From: v, To: v + side})
		}
	}
	return listed(t, c, side*side, false, edges)
}

func (m *model) partition(t *testing.T, name string) pgas.Map {
	t.Helper()
	owners, err := graph.Partition(m.input, name)
	must(t, err)
	return owners
}

func ownerOfEach(owners pgas.Map) []int {
	ranks := make([]int, owners.Len())
	for v := range ranks {
		ranks[v], _ = owners.Locate(int64(v))
	}
	return ranks
}

// imbalance is the busiest rank's ends of edges against the mean.
func (m *model) imbalance(owners pgas.Map) float64 {
	loads, total := make([]int, owners.Ranks()), 0
	for v, rank := range ownerOfEach(owners) {
		loads[rank] += m.ends[v]
		total += m.ends[v]
	}
	return float64(slices.Max(loads)*len(loads)) / float64(total)
}

func checkNamedPartitions(t *testing.T, world *mpi.Comm) {
	t.Helper()
	const vertices = 10000
	even, skewed := mesh(t, world, 100), listed(t, world, vertices, false, skewedEdges(1, vertices, 20000))
	block, cyclic := pgas.Block(vertices, world.Size()), pgas.Cyclic(vertices, world.Size())
	for _, c := range []struct {
		name string
		of   *model
		want pgas.Map
	}{{"block", skewed, block}, {"cyclic", even, cyclic}, {"auto", even, block}, {"auto", skewed, cyclic}} {
		if !slices.Equal(ownerOfEach(c.of.partition(t, c.name)), ownerOfEach(c.want)) {
			t.Errorf("%s is not the expected map (on the mesh: %t)", c.name, c.of == even)
		}
	}
	// Cyclic is far from even here, since every fourth vertex has no edge.
	for _, name := range []string{"random", "balanced"} {
		if got := skewed.imbalance(skewed.partition(t, name)); got > 1.05 {
			t.Errorf("%s gives the busiest rank %.2f times its share of the edges", name, got)
		}
	}
	if !slices.IsSorted(ownerOfEach(skewed.partition(t, "balanced"))) {
		t.Error("balanced does not give the ranks consecutive vertices")
	}
}

// fileOnRankZero returns a path at which only rank 0 has the text.
func fileOnRankZero(t *testing.T, world *mpi.Comm, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "graph.part")
	if world.Rank() == 0 {
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return path
}

func checkPartitionFiles(t *testing.T, world *mpi.Comm) {
	t.Helper()
	m := mesh(t, world, 2)
	for _, text := range []string{"3\n0\n3\n1\n", "3\n0\n3\n1", "\ufeff3\r\n0\r\n3\r\n1\r\n", " 3\n0 \n\t3\n1\n\n"} {
		owners := m.partition(t, fileOnRankZero(t, world, text))
		if got := ownerOfEach(owners); !slices.Equal(got, []int{3, 0, 3, 1}) {
			t.Errorf("%q gives the owners %v", text, got)
		}
		m.check(t, graph.Options{Owners: owners, Threads: 1})
	}
}

func checkWrongPartitionFiles(t *testing.T, world *mpi.Comm) {
	t.Helper()
	in := mesh(t, world, 2).input
	for _, c := range []struct{ text, want string }{
		{"", "0 lines for 4 vertices"},
		{"0\n1\n2\n", "3 lines for 4 vertices"},
		{"0\n1\n2\n3\n0\n", "5 lines for 4 vertices"},
		{"0\n1\n4\n3\n", "graph.part:3: rank 4 is out of range"},
		{"0\n-1\n2\n3\n", "graph.part:2: rank -1 is out of range"},
		{"0\n1\n2\n4294967296\n", "graph.part:4: rank 4294967296 is out of range"},
		{"0 0\n1 1\n2 2\n3 3\n", `graph.part:1: "0 0" is not a rank`},
		{"0\n1.0\n2\n3\n", `graph.part:2: "1.0" is not a rank`},
		{strings.Repeat("0 ", 100000), "graph.part"},
	} {
		_, err := graph.Partition(in, fileOnRankZero(t, world, c.text))
		checkBadInput(t, err, c.want)
	}
	_, err := graph.Partition(in, "balance")
	checkBadInput(t, err, `"balance" is not auto, block, cyclic, random or balanced`)
	_, err = graph.Partition(in, t.TempDir())
	checkBadInput(t, err, "is a directory")
}

func TestPartitionFromMetis(t *testing.T) {
	if _, err := exec.LookPath("gpmetis"); err != nil {
		t.Skip("gpmetis is not installed (Debian: metis)")
	}
	mpitest.Run(t, []int{4}, func(t *testing.T, world *mpi.Comm) {
		m := mesh(t, world, 40)
		path := filepath.Join(mpitest.TempDir(t), "mesh.graph")
		if world.Rank() == 0 {
			runMetis(t, m, path, world.Size())
		}
		metis := m.partition(t, fmt.Sprint(path, ".part.", world.Size()))
		for _, grid := range everyGrid(world.Size()) {
			m.check(t, graph.Options{Owners: metis, Grid: grid, Threads: 1})
		}
		if few, many := m.mirrored(t, metis), m.mirrored(t, m.partition(t, "random")); few == 0 || 5*few > many {
			t.Errorf("the ranks mirror %d vertices under METIS and %d at random, want at most a fifth", few, many)
		}
	})
}

// runMetis writes the graph to path, and has gpmetis put its partition beside it.
func runMetis(t *testing.T, m *model, path string, parts int) {
	t.Helper()
	var lines strings.Builder
	arcs := 0
	for _, list := range m.out {
		for _, v := range list {
			fmt.Fprint(&lines, v+1, " ")
		}
		fmt.Fprintln(&lines)
		arcs += len(list)
	}
	must(t, os.WriteFile(path, fmt.Appendf(nil, "%d %d\n%s", len(m.out), arcs/2, &lines), 0o600))
	if output, err := exec.CommandContext(t.Context(), "gpmetis", path, strconv.Itoa(parts)).CombinedOutput(); err != nil {
		t.Fatalf("gpmetis: %v\n%s", err, output)
	}
}

// mirrored counts the copies that all ranks keep of other ranks' vertices.
func (m *model) mirrored(t *testing.T, owners pgas.Map) int64 {
	t.Helper()
	g, free := m.build(t, graph.Options{Owners: owners, Threads: 1})
	defer free()
	count := []int64{0}
	for rank := range g.Comm().Size() {
		count[0] += int64(len(g.Out().Columns.Halo.Watched(nil, rank)))
	}
	must(t, mpi.Allreduce(g.Comm(), mpi.Sum, count))
	return count[0]
}
