package load_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/load"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// job is a test on several ranks, with a directory that they share.
type job struct {
	*testing.T
	world *mpi.Comm
	// alone is this rank by itself.
	alone *mpi.Comm
	dir   string
}

func onRanks(t *testing.T, body func(j job)) {
	ranks := 3
	if !mpitest.Supports(ranks) {
		ranks = 2
	}
	mpitest.Run(t, []int{ranks}, func(t *testing.T, world *mpi.Comm) {
		alone, err := world.Split(world.Rank(), 0)
		graphtest.Must(t, err)
		body(job{t, world, alone, mpitest.TempDir(t)})
	})
}

func (j job) write(name, content string) string {
	return graphtest.Write(j, j.world, j.dir, name, content)
}

// outcome is a graph as [graphtest.Whole] prints it, with its notices, or else an error.
type outcome struct {
	graph, notices string
	err            error
}

func (o outcome) String() string {
	return fmt.Sprintf("%q, notices %q, error %v", o.graph, o.notices, o.err)
}

func (j job) readOn(c *mpi.Comm, opts load.Options, paths ...string) outcome {
	j.Helper()
	if opts.Memory == 0 {
		opts.Memory = math.Inf(1)
	}
	g, err := load.Files(c, paths, opts)
	if err != nil {
		return outcome{err: err}
	}
	vertices := make([]int64, g.IDs.Len())
	for v := range vertices {
		vertices[v] = int64(v)
	}
	whole := graphtest.Whole{Directed: g.Directed, Edges: graphtest.GatherEdges(j, c, g.Edges)}
	whole.IDs, err = g.IDs.IDs(vertices)
	graphtest.Must(j, err)
	if int64(len(whole.Edges)) != g.Tuples {
		j.Errorf("%s: has %d edges, and Tuples is %d", paths, len(whole.Edges), g.Tuples)
	}
	notices := ""
	for _, notice := range g.Notices {
		if !strings.Contains(notice, "does not say whether it is directed") {
			notices += notice + "\n"
		}
	}
	return outcome{graph: whole.String(), notices: notices}
}

// read checks that all ranks, in blocks of a few bytes, find just what rank 0 finds alone.
func (j job) read(opts load.Options, paths ...string) outcome {
	j.Helper()
	split := opts
	split.BlockSize = 5
	got := j.readOn(j.world, split, paths...)
	if j.world.Rank() == 0 {
		if want := j.readOn(j.alone, opts, paths...); got.String() != want.String() {
			j.Errorf("%s: all ranks find %v, and one finds %v", paths, got, want)
		}
	}
	return got
}

// want checks the graph, and that there is a notice with the given phrase, or none.
func (j job) want(what string, got outcome, graph, notice string) {
	j.Helper()
	if j.world.Rank() == 0 && (got.graph != graph || !strings.Contains(got.notices, notice) || notice == "" && got.notices != "") {
		j.Errorf("%s: got %v; want %q with the notice %q", what, got, graph, notice)
	}
}

// fileCase is a file with the graph that it holds, or with what its refusal says.
type fileCase struct {
	name, content string
	opts          format.Options
	graph, notice string
	refusal       string
}

func (j job) check(cases []fileCase) {
	j.Helper()
	for _, c := range cases {
		got := j.read(load.Options{File: c.opts}, j.write(c.name, c.content))
		if c.refusal == "" {
			j.want(c.name, got, c.graph, c.notice)
		} else {
			graphtest.WantBadInput(j, got.err, c.name, c.refusal)
		}
	}
}

func gzipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(content)) // A buffer never fails.
	_ = w.Close()
	return b.String()
}
