package input_test

import (
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

func TestOpen(t *testing.T) {
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		file := graphtest.Write(t, world, mpitest.TempDir(t), "g.csv", "source,target\nAnn,Zoe\u0308\n")
		t.Run("direction", func(t *testing.T) { checkDirection(t, world, file) })
		t.Run("refusals", func(t *testing.T) { checkRefusals(t, world, file) })
		t.Run("vertex", func(t *testing.T) { checkVertex(t, world, file) })
		t.Run("from edges", func(t *testing.T) { checkFromEdges(t, world) })
	})
}

func checkDirection(t *testing.T, world *mpi.Comm, file string) {
	reversed := input.Options{Direction: input.Directed, Transpose: true}
	for _, c := range []struct {
		source       string
		opts         input.Options
		want, notice string
	}{
		{file, input.Options{}, "Ann Zoe\u0308: Ann-Zoe\u0308", "--directed"},
		{file, reversed, "Ann Zoe\u0308: Zoe\u0308>Ann", ""},
		{"path:3", input.Options{}, "0 1 2: 0-1 1-2", ""},
		{"path:3", reversed, "0 1 2: 1>0 2>1", ""},
	} {
		in, err := input.Open(world, []string{c.source}, c.opts)
		graphtest.Must(t, err)
		notices := strings.Join(in.Notices, "\n")
		if got := graphtest.Gather(t, in).String(); got != c.want || !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
			t.Errorf("%s: got %q with the notices %q, want %q and %q", c.source, got, notices, c.want, c.notice)
		}
	}
}

func checkRefusals(t *testing.T, world *mpi.Comm, file string) {
	for _, c := range []struct {
		sources []string
		opts    input.Options
		want    string
	}{
		{nil, input.Options{}, "no graph"},
		{[]string{"kron:40"}, input.Options{Memory: 1 << 40}, "TiB of memory"},
		{[]string{"dense:10000000:0.5"}, input.Options{Memory: 1 << 40}, "TiB of memory"},
		{[]string{file, "path:3"}, input.Options{}, "several parts"},
		{[]string{"-", "-"}, input.Options{}, "only one part"},
		{[]string{file}, input.Options{Transpose: true}, "add --directed"},
		{[]string{"path:3"}, input.Options{File: format.Options{Separator: ","}}, "are for files"},
		{[]string{file}, input.Options{File: format.Options{Columns: "1,1"}}, "two different columns"},
		{[]string{file}, input.Options{File: format.Options{Separator: "::"}}, "--separator"},
	} {
		_, err := input.Open(world, c.sources, c.opts)
		graphtest.WantBadInput(t, err, c.want)
	}
}

func checkVertex(t *testing.T, world *mpi.Comm, file string) {
	in, err := input.Open(world, []string{file}, input.Options{})
	graphtest.Must(t, err)
	for _, id := range []string{"Zoe\u0308", "Zo\u00eb"} {
		if vertex, err := in.Vertex(id); vertex != 1 || err != nil {
			t.Errorf("%+q is vertex %d, %v", id, vertex, err)
		}
	}
	_, err = in.Vertex("ann")
	graphtest.WantBadInput(t, err, `no vertex "ann"`, `"Ann"`)
}

func checkFromEdges(t *testing.T, world *mpi.Comm) {
	mine := []edgelist.Edge{{From: int64(world.Rank()), To: 2}}
	in, err := input.FromEdges(world, 4, true, mine)
	graphtest.Must(t, err)
	if got, want := graphtest.Gather(t, in).String(), "0 1 2 3: 0>2 1>2"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	_, err = input.FromEdges(world, 2, true, mine[:world.Rank()])
	graphtest.WantBadInput(t, err, "outside a graph of 2 vertices")
}
