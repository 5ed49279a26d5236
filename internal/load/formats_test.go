package load_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/load"
	"github.com/bfs-rma/bfs-rma/internal/parse"
)

const (
	banner = "%%MatrixMarket matrix "
	// A path, and a vertex without an edge.
	path         = "1 2 3 4: 1-2 2-3"
	directedPath = "1 2 3 4: 1>2 2>3"
)

var matrices = []fileCase{
	{name: "general.mtx", content: banner + "coordinate real general\n% note\n\n4 4 3\n1 2 0\n2 3 -.5\n4 4 1\n", graph: directedPath},
	{name: "unnamed", content: "%MatrixMarket MATRIX Coordinate Pattern Symmetric \r\n4 4 2\r\n2 1\r\n 3\t2", graph: path},
	{name: "hermitian.mtx", content: banner + "coordinate complex hermitian\n4 4 2\n2 1 1. 0\n3 2 0 1\n", graph: path},
	{name: "skew.mtx", content: banner + "coordinate integer skew-symmetric\n4 4 2\n2 1 5\n3 2 -5\n", graph: path},
	{name: "array.mtx", content: banner + "array complex general\n2 2\n0 0\n0 1\n0 -0\n0 0\n", graph: "1 2: 2>1"},
	{name: "lower.mtx", content: banner + "array real symmetric\n4 4\n0\n1\n0\n0\n0\n1D-3\n0\n0\n0.0\n0\n", graph: path},
	{name: "skew-array.mtx", content: banner + "array integer skew-symmetric\n4 4\n1\n0\n0\n1\n0\n0\n", graph: path},
	{name: "wide.mtx", content: banner + "coordinate pattern general\n1 3 2\n1 1\n1 3\n", graph: "1 2 3 4: 1-2 1-4", notice: "bipartite"},
	{name: "few.mtx", content: banner + "coordinate pattern general\n4 4 3\n1 2\n2 3\n", refusal: "is truncated"},
	{name: "cut.mtx", content: banner + "coordinate real general\n4 4 2\n1 2 1\n2 3", refusal: ":4: the file is truncated"},
	{name: "many.mtx", content: banner + "coordinate pattern general\n4 4 1\n1 2\n2 3\n", refusal: "declares only 1"},
	{name: "few-values.mtx", content: banner + "array real general\n2 2\n1\n1\n1\n", refusal: "is truncated"},
	{name: "from-zero.mtx", content: banner + "coordinate pattern general\n4 4 2\n1 2\n0 3\n", refusal: ":4: vertex \"0\" is outside"},
	{name: "no-banner.mtx", content: "4 4 1\n1 2\n", refusal: ":1: expected a %%MatrixMarket banner"},
}

var otherFormats = []fileCase{
	{name: "plain.graph", content: "% note\n4 2\n2\n1 3\n% note\n2\n\n", graph: path},
	{name: "trimmed.graph", content: "4 2\r2\r1 3\r2", graph: path},
	{name: "weights.graph", content: "4 2 111 2\n1 1 1 2 4\n1 1 1 1 4 3 4\n1 1 1 2 4\n1 1 1\n", graph: path},
	{name: "metis.txt", content: "4 2\n2\n1 3\n2\n\n", graph: path, notice: "recognised as METIS"},
	{name: "list.graph", content: "1 2\n2 30\n", opts: format.Options{Format: format.EdgeList}, graph: numbers},
	{name: "cut.graph", content: "4 2\n2\n1 3\n", refusal: "is truncated"},
	{name: "one-way.graph", content: "4 2\n2 4\n1 3\n\n\n", refusal: "not symmetric"},
	{name: "loop.graph", content: "2 1\n2\n2\n", refusal: ":3: vertex 2 lists itself"},

	{name: "roads.gr", content: "c note\np sp 4 2\na 1 2 7\nc note\na 2 3 1\n", graph: directedPath},
	{name: "colours", content: "p edge 4 3\nn 1 5\ne 1 2\ne 2 1\ne 3 2\n", graph: path},
	{name: "cut.col", content: "p edge 4 3\ne 1 2\n", refusal: "is truncated"},
	{name: "letter.gr", content: "p sp 4 2\na 1 2 7\nx 2 3 1\n", refusal: ":3: expected a line that starts with a"},

	{name: "out.asym", content: "% asym positive\n% 2 4 4\n1 2 5\n2 3 5\n", graph: directedPath},
	{name: "out.sym", content: "% sym unweighted\n1 2\n2 30\n", graph: numbers},
	{name: "out.bip", content: "% bip unweighted\n1 1\n2 1\n", graph: "1 2 3: 1-3 2-3", notice: "bipartite"},
	{name: "out.cut", content: "% sym unweighted\n% 3 4 4\n1 2\n", refusal: "is truncated"},

	{name: "packed", content: words(1, 2, 0, 2, 30, 0), graph: numbers},
	{name: "wide", content: words(1, 0, 2, 0, 2, 0, 30, 0), graph: numbers},
	{name: "high", content: words(1, 2, 1<<16), opts: format.Options{Format: format.Graph500}, graph: "1 4294967298: 1-4294967298"},
	{name: "cut.g500", content: words(1, 2, 0, 2, 30), refusal: "is truncated"},
}

func words(values ...uint32) string {
	b, _ := binary.Append(nil, binary.LittleEndian, values) // They have a fixed size.
	return string(b)
}

func TestFormats(t *testing.T) {
	onRanks(t, func(j job) {
		j.check(matrices)
		j.check(otherFormats)

		symmetric := j.write("both.mtx", banner+"coordinate pattern symmetric\n2 2 1\n2 1\n")
		j.want("--directed", j.read(load.Options{Direction: parse.Directed}, symmetric), "1 2: 1>2 2>1", "leads both ways")
		j.want("--undirected", j.read(load.Options{Direction: parse.Undirected}, j.write("one.gr", "p sp 2 1\na 2 1 1\n")), "1 2: 1-2", "")
	})
}

func TestTooLargeForTheMemory(t *testing.T) {
	onRanks(t, func(j job) {
		for _, c := range []fileCase{
			{name: "huge.mtx", content: banner + "coordinate pattern general\n1000000000000 1000000000000 1\n1 2\n"},
			{name: "huge.graph", content: "1000000000000 0\n"},
			{name: "huge.gr.gz", content: gzipped("p sp 2 1000000000000\n")},
			{name: "out.huge", content: "% bip\n1 1000000000000\n"},
			{name: "limit.col", content: "p edge 99999999999999999999 0\n"},
		} {
			graphtest.WantBadInput(j, j.read(load.Options{Memory: 1 << 34}, j.write(c.name, c.content)).err, c.name, "need", "iB of memory")
		}
		// Without a header the refusal comes long before the fault at the end.
		long := strings.Repeat("10 20\n", 100_000) + "fault\n"
		for _, c := range []fileCase{{name: "long.txt", content: long}, {name: "long.txt.gz", content: gzipped(long)}} {
			got := j.readOn(j.world, load.Options{Memory: 1 << 16, BlockSize: 1 << 10}, j.write(c.name, c.content))
			graphtest.WantBadInput(j, got.err, c.name, "needs about", "this job has 64 KiB")
		}
	})
}
