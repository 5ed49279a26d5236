package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
)

type infoFlags struct {
	input  inputFlags
	layout layoutFlags
	json   bool
}

func infoCommand() *cobra.Command {
	var f infoFlags
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Show a graph's sizes, degrees, balance and memory",
		Long: "Show a graph's sizes and degrees, the memory that it needs and, on several ranks,\n" +
			"how evenly the layout spreads it and how many edges it cuts.\n\n" + graphHelp,
		Example: `  bfs-rma info roads.csv
  mpirun -n 4 bfs-rma info mesh.graph --partition mesh.graph.part.4`,
		Args: operands("GRAPH"),
	}
	jsonFlag(cmd, &f.json)
	f.input.register(cmd)
	f.layout.register(cmd)
	return asJob(cmd, f.run)
}

type infoRecord struct {
	jobRecord
	graphRecord
	InputEdges    int64        `json:"input_edges"`
	Isolated      int64        `json:"isolated"`
	MeanDegree    float64      `json:"mean_degree"`
	MaxDegree     int64        `json:"max_degree"`
	Hub           string       `json:"hub,omitempty"`
	Degrees       []int64      `json:"degree_histogram"`
	CutEdges      int64        `json:"cut_edges"`
	VertexBalance float64      `json:"vertex_balance"`
	EdgeBalance   float64      `json:"edge_balance"`
	GraphBytes    int64        `json:"graph_bytes"`
	NeededBytes   int64        `json:"needed_bytes"`
	Parts         []partRecord `json:"parts"`
}

type partRecord struct {
	Vertices int64 `json:"vertices"`
	Arcs     int64 `json:"arcs"`
	Mirrored int64 `json:"mirrored"`
	Bytes    int64 `json:"bytes"`
}

func (f *infoFlags) run(j *job, sources []string) error {
	spread, err := f.layout.resolve(j)
	if err != nil {
		return err
	}
	in, err := j.load(sources, &f.input)
	if err != nil {
		return err
	}
	g, built, err := j.build(in, spread)
	if err != nil {
		return err
	}
	summary, err := g.Summary()
	if err != nil {
		return err
	}
	r := infoRecord{graphRecord: built, InputEdges: in.Tuples, NeededBytes: in.Memory}
	if in.Matrix != nil {
		r.InputEdges = g.Edges() // a matrix repeats nothing, and Tuples is only its expected size
	}
	r.summarize(summary)
	if r.Edges > 0 {
		_, hub, err := new(rootFlags).choose(j, in, g)
		if err != nil {
			return err
		}
		r.Hub = hub[0]
	}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	if f.json {
		return j.printJSON(r)
	}
	r.print(j.out)
	return nil
}

func (r *infoRecord) summarize(s *graph.Summary) {
	r.Isolated, r.MaxDegree, r.Degrees, r.CutEdges = s.Isolated, s.MaxDegree, s.Degrees, s.CutEdges
	var arcs, mostArcs, mostVertices int64
	for _, part := range s.Ranks {
		r.Parts = append(r.Parts, partRecord(part))
		r.GraphBytes += part.Bytes
		arcs += part.Arcs
		mostArcs, mostVertices = max(mostArcs, part.Arcs), max(mostVertices, part.Vertices)
	}
	overMean := func(most, total int64) float64 { return max(1, ratio(most, total)*float64(len(s.Ranks))) }
	r.MeanDegree, r.VertexBalance, r.EdgeBalance = ratio(arcs, r.Vertices), overMean(mostVertices, r.Vertices), overMean(mostArcs, arcs)
}

// ratio is 0 where there is no whole, since JSON has no NaN.
func ratio(part, whole int64) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

func (r *infoRecord) print(w io.Writer) {
	t := overview(r.jobRecord, r.graphRecord)
	t.add("Input", fmt.Sprintf("%s listed, of which %s self-loops or repeats",
		plural(r.InputEdges, "edge"), formatCount(max(0, r.InputEdges-r.Edges))))
	degrees := fmt.Sprintf("mean %.1f, highest %s", r.MeanDegree, formatCount(r.MaxDegree))
	if r.Edges > 0 {
		degrees += " at vertex " + r.Hub
	}
	t.add("Degree", degrees+"; "+countVertices(r.Isolated)+" with no edge")
	t.add("Memory", fmt.Sprintf("the graph takes %s; building and searching it needs about %s",
		formatBytes(r.GraphBytes), formatBytes(r.NeededBytes)))
	if r.Ranks > 1 {
		t.add("Balance", fmt.Sprintf("the fullest rank has %.2f× the mean of vertices, and %.2f× of edges", r.VertexBalance, r.EdgeBalance))
		t.add("Cut", fmt.Sprintf("%s, or %.1f%%, with ends on different ranks", plural(r.CutEdges, "edge"), 100*ratio(r.CutEdges, r.Edges)))
	}
	t.print(w)
	fmt.Fprintln(w)
	r.degreeTable().print(w)
	if r.Ranks > 1 {
		fmt.Fprintln(w)
		r.partTable().print(w)
	}
}

func (r *infoRecord) degreeTable() *table {
	const barWidth = 40
	heading := "degree"
	if r.Directed {
		heading = "out-degree"
	}
	t := newTable(0, heading, "vertices")
	most := slices.Max(r.Degrees)
	for bits, vertices := range r.Degrees {
		if vertices == 0 {
			continue
		}
		least := int64(1) << bits / 2
		label := formatCount(least)
		if bits > 1 {
			label += "-" + formatCount(2*least-1)
		}
		t.add(label, formatCount(vertices), fmt.Sprintf("%-*s", barWidth, strings.Repeat("#", int(barWidth*ratio(vertices, most)+0.5))))
	}
	return t
}

func (r *infoRecord) partTable() *table {
	const maxRankRows = 16
	t := newTable(0, "rank", "vertices", "arcs", "mirrored", "memory")
	for rank, part := range r.Parts[:min(len(r.Parts), maxRankRows)] {
		t.add(formatCount(int64(rank)), formatCount(part.Vertices), formatCount(part.Arcs), formatCount(part.Mirrored), formatBytes(part.Bytes))
	}
	if len(r.Parts) > maxRankRows {
		t.add("…")
	}
	return t
}
