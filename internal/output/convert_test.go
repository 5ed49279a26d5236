package output_test

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/output"
)

func (j job) convert(in *input.Graph, name string) (notices string) {
	j.Helper()
	list, err := output.Convert(in, j.path(name))
	graphtest.Must(j, err)
	return strings.Join(list, "\n")
}

func TestConvert(t *testing.T) {
	onRanks(t, func(j job) {
		checkRoundTrips(j)
		checkTexts(j)
		checkVersion1(j)
		checkBinaryInUse(j)
	})
}

func checkRoundTrips(j job) {
	directed := input.Options{Direction: input.Directed}
	for i, in := range []*input.Graph{
		j.open(j.write("names.csv", awkward), directed),
		j.open(j.write("sparse.txt", "7 18446744073709551616\n-3 7\n7 7\n"), input.Options{}),
		j.open("grid:9x7", directed), j.open("dense:70:0.5", input.Options{}),
	} {
		want := graphtest.Gather(j, in)
		for _, name := range []string{"g.bfs", "g.bfs.zst", "g.txt.gz", "g.el", "g.csv", "g.mtx", "g.graph"} {
			if in.Directed && name == "g.graph" {
				_, err := output.Convert(in, j.path(name))
				graphtest.WantBadInput(j, err, "--undirected")
				continue
			}
			var opts input.Options
			notices, want := j.convert(in, name), want
			if strings.Contains(notices, "read it with --directed") {
				opts = directed
			}
			if strings.Contains(notices, "from 1") {
				want.IDs = nil
				for v := range in.Vertices {
					want.IDs = append(want.IDs, strconv.FormatInt(v+1, 10))
				}
			}
			if got := graphtest.Gather(j, j.open(j.path(name), opts)); got.String() != want.String() {
				j.Errorf("graph %d comes back from %s as %q, want %q", i, name, got, want)
			}
		}
	}
}

// checkTexts pins what other programs read.
func checkTexts(j job) {
	in := j.open(j.write("in.col", "p edge 4 4\ne 2 1\ne 1 2\ne 3 3\ne 2 3\n"), input.Options{})
	for _, c := range []struct{ name, want, notice string }{
		{"out.el", "2 1\n1 2\n3 3\n2 3\n", "1 vertices that have no edge"},
		{"out.csv", "source,target\n2,1\n1,2\n3,3\n2,3\n", "no edge"},
		{"out.tsv", "# Undirected graph\n# Nodes: 4 Edges: 4\n# source\ttarget\n2\t1\n1\t2\n3\t3\n2\t3\n", "no edge"},
		{"out.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n3 3\n", ""},
		{"out.graph", "4 2\n2\n1 3\n2\n\n", "self-loops"},
	} {
		if notices, got := j.convert(in, c.name), content(j, j.path(c.name)); got != c.want || !strings.Contains(notices, c.notice) {
			j.Errorf("%s is %q with the notices %q, want %q and %q", c.name, got, notices, c.want, c.notice)
		}
	}
	_, err := output.Convert(in, j.path("in.col"))
	graphtest.WantBadInput(j, err, "names no format")
	_, err = output.Convert(j.open(j.path("out.mtx"), input.Options{}), j.path("out.mtx"))
	graphtest.WantBadInput(j, err, "never overwritten")
}

// checkVersion1 reads files that the first release wrote. They must never be written anew.
func checkVersion1(j job) {
	for _, c := range []struct{ name, want string }{
		{"version1-named.bfs", "-7 Ann Zoë a,b 北京: -7>Ann Ann>Zoë Ann>北京 Zoë>a,b a,b>-7 北京>Ann"},
		{"version1-numbered.bfs", "1 2 3 4 5: 1-2 2-3 2-4"},
	} {
		path := filepath.Join("testdata", c.name)
		in := j.open(path, input.Options{})
		if got := graphtest.Gather(j, in).String(); got != c.want {
			j.Errorf("%s holds %q, want %q", c.name, got, c.want)
		}
		file := content(j, path)
		if j.convert(in, "again.bfs"); content(j, j.path("again.bfs")) != file {
			j.Errorf("%s is now written differently", c.name)
		}
		for size := len("\x89BFS\r\n\x00\n"); size < len(file); size += 16 { // also between two frames
			_, err := input.Open(j.world, []string{j.write("cut.bfs", file[:size])}, input.Options{Threads: 1})
			graphtest.WantBadInput(j, err, "truncated")
		}
	}
}

// checkBinaryInUse changes a file that a graph still reads its edges from.
func checkBinaryInUse(j job) {
	forward, backward := input.Options{Direction: input.Directed}, input.Options{Direction: input.Directed, Transpose: true}
	j.convert(j.open("path:3", forward), "used.bfs")
	replaced := j.open(j.path("used.bfs"), backward)
	j.convert(j.open("path:3", backward), "used.bfs")
	if got, want := graphtest.Gather(j, replaced).String(), "0 1 2: 1>0 2>1"; got != want {
		j.Errorf("a file that is replaced gives %q, want %q", got, want)
	}

	overwritten := j.open(j.path("used.bfs"), forward)
	j.convert(j.open("path:3", forward), "other.bfs")
	j.write("used.bfs", content(j, j.path("other.bfs")))
	if overwritten.Edges.Chunks() > 0 {
		defer func() {
			if cause := fmt.Sprint(recover()); !strings.Contains(cause, "used.bfs was changed") {
				j.Errorf("a file that is overwritten gives the panic %s", cause)
			}
		}()
		overwritten.Edges.AppendChunk(nil, 0)
	}
}
