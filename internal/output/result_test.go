package output_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func TestResults(t *testing.T) {
	onRanks(t, func(j job) {
		checkSearchComesBack(j, j.open("path:140000", input.Options{}), "long.tsv.zst") // more than one round
		named := j.open(j.write("names.csv", awkward), input.Options{})
		checkSearchComesBack(j, named, "names.tsv")
		checkSearchComesBack(j, named, "names-out.csv")
		checkSpreadsheetSafety(j, named, "names-out.csv")
		checkKernelTables(j)
		checkOthersResults(j)
	})
}

// mine is this rank's part of an array.
func mine[T int32 | int64 | float64](j job, owners pgas.Map, at func(v int64) T) []T {
	part := make([]T, owners.Count(j.world.Rank()))
	for local := range part {
		part[local] = at(owners.Global(j.world.Rank(), local))
	}
	return part
}

// checkSearchComesBack writes a chain from vertex 0 that leaves out the last vertex.
func checkSearchComesBack(j job, in *input.Graph, name string) {
	owners, last := pgas.Random(in.Vertices, j.world.Size(), 1), in.Vertices-1
	parents := mine(j, owners, func(v int64) int64 { return max(v-1, 0) - v/last*v })
	levels := mine(j, owners, func(v int64) int32 { return int32((v+1)%in.Vertices - 1) })
	graphtest.Must(j, output.Search(in, owners, j.path(name), parents, levels))
	got, err := output.ReadSearch(in, owners, j.path(name), -1)
	graphtest.Must(j, err)
	if got.Root != 0 || !slices.Equal(got.Parents, parents) || !slices.Equal(got.Levels, levels) {
		j.Errorf("%s does not come back as it was written", name)
	}
}

func checkSpreadsheetSafety(j job, in *input.Graph, name string) {
	rows, err := csv.NewReader(strings.NewReader(content(j, j.path(name)))).ReadAll()
	graphtest.Must(j, err)
	guarded := map[string]string{"=1+1": "'=1+1", "'=1+1": "''=1+1", "---": "'---"}
	for v, want := range graphtest.Gather(j, in).IDs {
		if guarded[want] != "" {
			want = guarded[want]
		}
		if got := rows[v+1][0]; got != want {
			j.Errorf("a CSV reader finds %q, want %q", got, want)
		}
	}
}

func checkKernelTables(j job) {
	in, owners := j.open(j.write("two.txt", "10 9\n"), input.Options{}), pgas.Cyclic(2, j.world.Size())
	graphtest.Must(j, output.Components(in, owners, j.path("a.csv"), mine(j, owners, func(int64) int64 { return 1 })))
	graphtest.Must(j, output.Colors(in, owners, j.path("b.tsv"), mine(j, owners, func(v int64) int64 { return v })))
	graphtest.Must(j, output.Ranks(in, owners, j.path("c.tsv"), mine(j, owners, func(v int64) float64 { return float64(v+1) / 3 })))
	got := content(j, j.path("a.csv")) + content(j, j.path("b.tsv")) + content(j, j.path("c.tsv"))
	if want := "vertex,component\n9,10\n10,10\nvertex\tcolor\n9\t0\n10\t1\nvertex\trank\n9\t0.3333333333333333\n10\t0.6666666666666666\n"; got != want {
		j.Errorf("got %q, want %q", got, want)
	}
}

// checkOthersResults has rank 0 own all vertices.
func checkOthersResults(j job) {
	in := j.open(j.write("g.txt", "5 7\n9 9\n"), input.Options{})
	owners := pgas.BlockCyclic(3, j.world.Size(), 3)
	for _, c := range []struct {
		file, want string
		code       int
	}{
		{"5 1\n7 0\n9 9223372036854775807\n", "{1 [] [1 0 -1]}", 0},
		{"7 0\n5 1\n", "{1 [] [1 0 -1]}", 0},
		{"\ufeffParent;Node\r7;5\r7;7\r-1;9", "{1 [1 1 -1] []}", 0},
		{"vertex,distance,pred\n5,1.0,7.0\n7,0.0,7.0\n9,inf,\n", "{1 [1 1 -1] [1 0 -1]}", 0},
		{"vertex,level\n\" 7\",0\n5,1\n", "{1 [] [1 0 -1]}", 0},
		{"7 0\n9 -1\n", `no line for the vertex "5"`, fault.Failed},
		{"7 0\n5 1\n5 1\n", `"5" is listed twice`, fault.Failed},
		{"7 0\n\n6 1\n", `:3: the graph has no vertex "6"`, fault.Failed},
		{"5 1\n", "has no root", fault.Failed},
		{"7 0\n5 one\n", ":2: expected a vertex and its level", fault.BadInput},
		{"7 0\n\xe9 1\n", "UTF-8", fault.BadInput},
		{"", "no result", fault.BadInput},
	} {
		tree, err := output.ReadSearch(in, owners, j.write("result", c.file), -1)
		if got := fmt.Sprint(tree, err); fault.Code(err) != c.code || j.world.Rank() == 0 && !strings.Contains(got, c.want) {
			j.Errorf("%q gives %s with exit code %d, want %s and %d", c.file, got, fault.Code(err), c.want, c.code)
		}
	}
}
