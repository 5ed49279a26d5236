package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/pgas"
)

type layoutName string

const (
	oneD layoutName = "1d"
	twoD layoutName = "2d"
)

func (n layoutName) String() string { return string(n) }

var partitionNames = []string{"auto", "block", "cyclic", "random", "balanced"}

// A layout says how a graph is spread over the ranks.
type layout struct {
	name      layoutName
	grid      pgas.Grid
	partition string
}

// layoutFlags is a layout whose name and grid may be left to their defaults.
type layoutFlags layout

func (f *layoutFlags) register(cmd *cobra.Command) {
	choiceFlag(cmd, &f.name, "layout", "how the edges are spread, by default 1d", oneD, twoD)
	section(cmd, "Layout", "layout")
	f.registerSpread(cmd)
}

// registerSpread is register for a command that has a --layout of its own.
func (f *layoutFlags) registerSpread(cmd *cobra.Command) {
	f.partition = "auto"
	cmd.Flags().Var((*gridValue)(&f.grid), "grid", "the `RxC` rows and columns of ranks; implies 2d (default: the most nearly square)")
	suggest(cmd, "grid")
	pathFlag(cmd, &f.partition, "partition", "how the vertices are spread: "+strings.Join(partitionNames, ", ")+
		", or the `NAME` of a file as gpmetis writes it")
	must(cmd.RegisterFlagCompletionFunc("partition", cobra.FixedCompletions(partitionNames, cobra.ShellCompDirectiveDefault)))
	section(cmd, "Layout", "grid", "partition")
}

// resolve fills in the defaults, and refuses what can be told to be wrong without the graph. It is collective.
func (f *layoutFlags) resolve(j *job) (layout, error) {
	l, ranks := layout(*f), j.world.Size()
	switch given := l.grid != (pgas.Grid{}); {
	case given && l.name == oneD && l.grid.Rows != 1:
		return l, fault.Inputf("--grid %v needs --layout 2d: with 1d the ranks are one row", l.grid)
	case given && l.grid.Rows*l.grid.Columns != ranks:
		return l, fault.Inputf("--grid %v needs %s, and this job has %d: use mpirun -n %d, or --grid %v",
			l.grid, plural(int64(l.grid.Rows*l.grid.Columns), "rank"), ranks, l.grid.Rows*l.grid.Columns, pgas.SquarestGrid(ranks))
	case given && l.name == "":
		l.name = twoD
	case !given && l.name == twoD:
		l.grid = pgas.SquarestGrid(ranks)
	case !given:
		l.name, l.grid = oneD, pgas.Grid{Rows: 1, Columns: ranks}
	}
	return l, j.onFirstRank(l.checkPartitionFile)
}

// files are those that the layout reads.
func (l layout) files() []string {
	if slices.Contains(partitionNames, l.partition) {
		return nil
	}
	return []string{l.partition}
}

func (l layout) checkPartitionFile() error {
	if l.files() == nil {
		return nil
	}
	info, err := os.Stat(l.partition)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fault.Inputf("--partition %q is not %s, and there is no such file", l.partition, oneOf(partitionNames))
	case err == nil && info.IsDir():
		return fault.Inputf("--partition %q is a directory", l.partition)
	}
	return flagError("--partition", err)
}

type gridValue pgas.Grid

func (g *gridValue) Type() string { return "RxC" }

func (g *gridValue) String() string {
	if g.Rows == 0 {
		return ""
	}
	return pgas.Grid(*g).String()
}

func (g *gridValue) Set(text string) error {
	const sideBits = 31 // so that the product cannot overflow
	left, right, _ := strings.Cut(strings.NewReplacer("X", "x", "×", "x").Replace(text), "x")
	rows, badRows := strconv.ParseUint(left, 10, sideBits)
	columns, badColumns := strconv.ParseUint(right, 10, sideBits)
	if badRows != nil || badColumns != nil || rows == 0 || columns == 0 {
		return errors.New("use rows and columns, such as 2x3")
	}
	*g = gridValue{int(rows), int(columns)}
	return nil
}

// graphRecord is the part of the JSON that describes a built graph.
type graphRecord struct {
	Graph        string  `json:"graph"`
	Vertices     int64   `json:"vertices"`
	Edges        int64   `json:"edges"`
	Directed     bool    `json:"directed"`
	Layout       string  `json:"layout"`
	Grid         string  `json:"grid"`
	Partition    string  `json:"partition"`
	LoadSeconds  float64 `json:"load_seconds"`
	BuildSeconds float64 `json:"build_seconds"`
}

// build spreads a loaded graph over the ranks. It is collective.
func (j *job) build(in *loaded, l layout) (*graph.Graph, graphRecord, error) {
	building := j.startProgress("building")
	defer building.finish()
	owners, err := graph.Partition(in.Graph, l.partition)
	if err != nil {
		return nil, graphRecord{}, err
	}
	g, err := graph.Build(in.Graph, graph.Options{Owners: owners, Grid: l.grid, Threads: j.threads, Progress: building.fraction})
	if err != nil {
		return nil, graphRecord{}, err
	}
	seconds, err := j.secondsSince(building.began)
	return g, graphRecord{
		Graph: in.name(), Vertices: g.Vertices(), Edges: g.Edges(), Directed: g.Directed(),
		Layout: l.name.String(), Grid: l.grid.String(), Partition: l.partition,
		LoadSeconds: in.seconds, BuildSeconds: seconds,
	}, err
}

// overview starts a command's summary with the graph and the job. The caller may add rows of a label and a text.
func overview(job jobRecord, g graphRecord) *table {
	t := newTable(2)
	t.add("Graph", g.Graph+": "+describeSize(g.Vertices, g.Edges, g.Directed))
	t.add("Job", job.describe())
	spread := g.Layout
	if g.Layout == twoD.String() {
		spread += " on " + g.Grid
	}
	t.add("Layout", spread+", partition "+g.Partition)
	t.add("Set-up", fmt.Sprintf("loaded in %s, built in %s, peak memory %s",
		formatSeconds(g.LoadSeconds), formatSeconds(g.BuildSeconds), formatBytes(job.PeakBytes)))
	return t
}

func describeSize(vertices, edges int64, directed bool) string {
	kind := "undirected edge"
	if directed {
		kind = "directed edge"
	}
	return countVertices(vertices) + ", " + plural(edges, kind)
}

func countVertices(n int64) string {
	if n == 1 {
		return "1 vertex"
	}
	return formatCount(n) + " vertices"
}
