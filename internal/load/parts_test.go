package load_test

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/load"
)

func TestSeveralFiles(t *testing.T) {
	onRanks(t, func(j job) {
		checkParts(j)
		checkLDBC(j)
		checkPipe(j)
		checkHostsWithoutTheFile(j)
	})
}

func (j job) readParts(namesAndContents ...string) outcome {
	j.Helper()
	var paths []string
	for i := 0; i < len(namesAndContents); i += 2 {
		paths = append(paths, j.write(namesAndContents[i], namesAndContents[i+1]))
	}
	return j.read(load.Options{}, paths...)
}

func checkParts(j job) {
	j.want("mixed", j.readParts("_SUCCESS", "", "a.txt", "1 2\n", "b.csv.gz", gzipped("2,30\n")), numbers, "")
	j.want("one header", j.readParts("a.csv", "w,to,from\n5,Bob,Ann\n", "b.csv", "6,Cé,Bob\n"), names, "")
	j.want("two headers", j.readParts("a.csv", "to,from\nBob,Ann\n", "b.csv", "Source,Target\nBob,Cé\n"), names, "")
	j.want("one count", j.readParts("a.txt", "# Nodes: 3 Edges: 2\n1 2\n", "b.txt", "2 30\n"), numbers, "")
	j.want("unknown headers", j.readParts("a.csv", "payer,payee\n1,2\n", "b.csv", "payer,payee\n2,30\n"), numbers, "header")
	j.want("headers above names", j.readParts("a.csv", "payer,payee,sum\nAnn,Bob,5\n", "b.csv", "payer,payee,sum\nBob,Cé,6\n"), names, "header")
	j.want("header second", j.readParts("a.csv", "1,2\n", "b.csv", "source,target\n2,30\n"), numbers, "")
	first, second := j.write("a.csv", "payer,payee\nAnn,Bob\n"), j.write("b.csv", "Bob,Cé\n")
	j.want("--header yes", j.read(load.Options{File: headerYes}, first, second, first), names, "")
	j.want("one size", j.readParts("a.gr", "p sp 4 1\na 1 2 1\n", "b.gr", "p sp 4 1\na 2 3 1\n"), directedPath, "")

	graphtest.WantBadInput(j, j.readParts("a.gr", "p sp 4 0\n", "b.gr", "p sp 5 0\n").err, "b.gr", "different vertices")
	graphtest.WantBadInput(j, j.readParts("a.txt", "1 2\n", "b.txt", "2 3\n4\n").err, "b.txt:2:")
	graphtest.WantBadInput(j, j.readParts("a.txt", "# Nodes: 3 Edges: 3\n1 2\n", "b.txt", "2 30\n").err, "a.txt", "truncated")
	graphtest.WantBadInput(j, j.read(load.Options{}, j.write("a.txt", "fault"), "absent.txt").err, "absent.txt: no such file")
	graphtest.WantBadInput(j, j.read(load.Options{}, j.dir).err, "is a directory")
}

func checkLDBC(j job) {
	const properties = "graph.g.directed = true\ngraph.g.meta.vertices = 4\ngraph.g.meta.edges = 2\n"
	set := []string{j.write("g.e", "1 2 0.5\n2 3 0.1\n"), j.write("g.v", "1\n2\n3\n4\n"), j.write("g.properties", properties)}
	for _, paths := range [][]string{set[:1], set[2:], set} {
		j.want("LDBC", j.read(load.Options{}, paths...), directedPath, "")
	}
	j.write("g.v", "1\n2\n3\n")
	graphtest.WantBadInput(j, j.read(load.Options{}, set[0]).err, "g.v: is truncated")
	j.write("g.e", "1 2 0.5\n")
	graphtest.WantBadInput(j, j.read(load.Options{}, set[0]).err, "g.e: is truncated")
}

func checkPipe(j job) {
	pipe := filepath.Join(j.dir, "pipe")
	written := make(chan error, 1)
	if j.world.Rank() == 0 {
		graphtest.Must(j, unix.Mkfifo(pipe, 0o600))
		go func() { written <- os.WriteFile(pipe, []byte(gzipped("1 2\n2 30\n")), 0o600) }()
	} else {
		written <- nil
	}
	graphtest.Must(j, j.world.Barrier())
	j.want("pipe", j.readOn(j.world, load.Options{BlockSize: 4}, pipe), numbers, "")
	graphtest.Must(j, <-written)
}

// A directory for each rank stands in for hosts that share no file system.
func checkHostsWithoutTheFile(j job) {
	j.Chdir(j.TempDir())
	save := func(rank int, content string) {
		if j.world.Rank() == rank {
			graphtest.Must(j, os.WriteFile("local.txt", []byte(content), 0o600))
		}
	}
	save(1, "1 2\n2 30\n")
	j.want("one copy", j.readOn(j.world, load.Options{BlockSize: 4}, "local.txt"), numbers, "so rank 1 on")
	save(0, "1 2\n2 31\n")
	graphtest.WantBadInput(j, j.readOn(j.world, load.Options{}, "local.txt").err, "make the copies equal")
}
