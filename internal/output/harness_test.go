package output_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// job is a test on several ranks, with a directory that they share.
type job struct {
	*testing.T
	world *mpi.Comm
	dir   string
}

func onRanks(t *testing.T, body func(j job)) {
	mpitest.Run(t, []int{1, 3}, func(t *testing.T, world *mpi.Comm) { body(job{t, world, mpitest.TempDir(t)}) })
}

func (j job) path(name string) string { return filepath.Join(j.dir, name) }

func (j job) write(name, content string) string {
	return graphtest.Write(j, j.world, j.dir, name, content)
}

func (j job) open(source string, opts input.Options) *input.Graph {
	j.Helper()
	opts.Threads = 1
	in, err := input.Open(j.world, []string{source}, opts)
	graphtest.Must(j, err)
	return in
}

func content(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	graphtest.Must(t, err)
	return string(text)
}

// awkward has names with all that a separator, a quote, a comment or a spreadsheet could get wrong.
const awkward = `from,to
"a,b","say ""hi"""
"say ""hi""",=1+1
=1+1,'=1+1
'=1+1,"tab	inside"
"tab	inside"," blank "
"# hash",-1
"""q",source
source,target
"---",北京
"|---",|
-1,"%x"
`
