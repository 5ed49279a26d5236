package cli

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/graph500"
)

type graph500Flags struct {
	layout layoutFlags
	search searchFlags
	json   bool

	validate bool
}

func graph500Command() *cobra.Command {
	var f graph500Flags
	cmd := &cobra.Command{
		Use:   "graph500 SCALE",
		Short: "Run the Graph500 breadth-first benchmark",
		Long: "Builds the reference's Kronecker graph of 2^SCALE vertices, searches it from the reference's 64 roots,\n" +
			"validates every search, and prints the specification's fields. If a search is wrong it prints none.",
		Example: "  mpirun -n 2 " + program + " graph500 20",
		Args: func(_ *cobra.Command, args []string) error {
			_, err := parseScale(args)
			return err
		},
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	f.search.register(cmd)
	f.layout.register(cmd)
	jsonFlag(cmd, &f.json)
	cmd.Flags().BoolVar(&f.validate, "validate", true, "check each search, as the benchmark requires")
	return asJob(cmd, f.run)
}

func parseScale(args []string) (int, error) {
	if len(args) != 1 {
		return 0, fault.Inputf("graph500 takes one SCALE, such as 20 for 2^20 vertices")
	}
	scale, err := strconv.Atoi(args[0])
	if err != nil {
		return 0, fault.Inputf("the scale %q is not a whole number, such as 20 for 2^20 vertices", args[0])
	}
	_, err = generate.Kron(scale)
	return scale, err
}

type graph500Record struct {
	jobRecord
	methodRecord
	Layout    string `json:"layout"`
	Grid      string `json:"grid"`
	Partition string `json:"partition"`
	graph500.Fields
	Searches []graph500SearchRecord `json:"searches"`
}

type graph500SearchRecord struct {
	Root      int64   `json:"root,string"`
	Tuples    int64   `json:"nedge"`
	Seconds   float64 `json:"seconds"`
	TEPS      float64 `json:"teps"`
	BytesSent int64   `json:"bytes_sent"`
}

func (f *graph500Flags) run(j *job, args []string) error {
	scale, err := parseScale(args)
	if err != nil {
		return err
	}
	if !f.validate {
		return fault.Inputf("--validate=false: the benchmark validates every search; run kron:%d --roots 64 does not", scale)
	}
	l, err := f.layout.resolve(j)
	if err != nil {
		return err
	}
	m, err := j.runGraph500(scale, graph500.Config{Partition: l.partition, Grid: l.grid, Threads: j.threads, Search: f.search.options()})
	if err != nil {
		return err
	}
	r := graph500Record{
		methodRecord: recordMethod(f.search.options(), m.Transport),
		Layout:       l.name.String(), Grid: l.grid.String(), Partition: l.partition, Fields: m.Fields(scale),
	}
	for _, s := range m.Searches {
		seconds := s.Time.Seconds()
		r.Searches = append(r.Searches, graph500SearchRecord{s.Root, s.Tuples, seconds, float64(s.Tuples) / seconds, s.BytesSent})
	}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	if f.json {
		return j.printJSON(r)
	}
	j.printf("%s", r.text())
	return nil
}

func (j *job) runGraph500(scale int, config graph500.Config) (*graph500.Measurements, error) {
	if err := config.Search.Check(config.Grid); err != nil {
		return nil, err
	}
	in, err := j.load([]string{"kron:" + strconv.Itoa(scale)}, &inputFlags{})
	if err != nil {
		return nil, err
	}
	if err := in.checkRoom(compare.Entry{Options: config.Search}); err != nil {
		return nil, err
	}
	searching := j.startProgress("searching")
	defer searching.finish()
	config.Progress = func(done, total int) { searching.update(int64(done), int64(total)) }
	return graph500.Run(in.Graph, config)
}

func (r graph500Record) text() string {
	return r.String() +
		graph500.Line("num_mpi_processes", strconv.Itoa(r.Ranks)) +
		graph500.Line("threads", strconv.Itoa(r.Threads)) +
		graph500.Line("method", r.methodRecord.describe()) +
		graph500.Line("layout", r.Layout+" on "+r.Grid+", partition "+printable(r.Partition))
}
