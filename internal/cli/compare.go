package cli

import (
	"os"
	"slices"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/internal/report"
)

type compareRecord struct {
	jobRecord
	graphRecord
	Deterministic bool `json:"deterministic"`
	*report.Comparison
}

func (f *compareFlags) run(j *job, sources []string) error {
	trial, spread, err := f.plan(j, sources)
	if err != nil {
		return err
	}
	in, err := j.load(sources, &f.input)
	if err != nil {
		return err
	}
	if err := in.checkRoom(trial.Entries...); err != nil {
		return err
	}
	if err := f.roots.lookUp(in); err != nil {
		return err
	}
	r := compareRecord{Deterministic: f.deterministic}
	if r.graphRecord, err = j.buildLayouts(in, spread.partition, trial); err != nil {
		return err
	}
	if r.Comparison, err = f.race(j, in, trial); err != nil {
		return err
	}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	r.Setting = r.setting()

	// The measurements are printed first, so that a full disk does not lose them.
	if !f.json {
		r.print(j)
	} else if err := j.printJSON(r); err != nil {
		return err
	}
	if f.page == "" {
		return nil
	}
	if r.Matrices, err = trial.Sketches(); err != nil {
		return err
	}
	return j.onFirstRank(func() error { return output.WriteFile(f.page, slices.Concat(sources, spread.files()), r.WritePage) })
}

// buildLayouts gives the trial the graph under each layout that it needs. The record has the baseline's layout,
// and the time of all builds. It is collective.
func (j *job) buildLayouts(in *loaded, partition string, trial *compare.Trial) (graphRecord, error) {
	building := j.startProgress("building")
	defer building.finish()
	owners, err := graph.Partition(in.Graph, partition) // once, since a partition file may be a pipe
	if err != nil {
		return graphRecord{}, err
	}
	trial.Input = in.Graph
	if err := trial.Build(graph.Options{Owners: owners, Threads: j.threads, Progress: building.fraction}); err != nil {
		return graphRecord{}, err
	}
	seconds, err := j.secondsSince(building.began)
	baseline := trial.Entries[trial.Baseline]
	g := trial.Graphs[baseline.Layout]
	return graphRecord{
		Graph: in.name(), Vertices: g.Vertices(), Edges: g.Edges(), Directed: g.Directed(),
		Layout: baseline.Layout, Grid: baseline.Grid.String(), Partition: partition,
		LoadSeconds: in.seconds, BuildSeconds: seconds,
	}, err
}

// race chooses the roots and runs the trial. It is collective.
func (f *compareFlags) race(j *job, in *loaded, trial *compare.Trial) (_ *report.Comparison, err error) {
	g := trial.Graphs[trial.Entries[trial.Baseline].Layout]
	if trial.Roots, _, err = f.roots.choose(j, in, g); err != nil {
		return nil, err
	}
	if trial.Rounds = f.rounds; f.rounds == 0 {
		trial.Rounds = (comparedSearches + len(trial.Roots) - 1) / len(trial.Roots)
	}
	if f.validate {
		if trial.Validator, err = bfs.NewValidator(in.Graph, g.Owners(), j.threads); err != nil {
			return nil, err
		}
		defer trial.Validator.Free()
	}
	searching := j.startProgress("searching")
	defer searching.finish()
	trial.Progress = searching.update
	return trial.Run()
}

func (r *compareRecord) setting() report.Setting {
	job, g := r.jobRecord, r.graphRecord
	return report.Setting{
		Graph: g.Graph, Partition: g.Partition, Vertices: g.Vertices, Edges: g.Edges, Directed: g.Directed,
		Ranks: job.Ranks, Threads: job.Threads, Hosts: job.Hosts, MPI: job.MPI, CPU: job.CPU,
		Oversubscribed: job.Oversubscribed, Command: append([]string{program}, os.Args[1:]...), Notices: job.Notices,
	}
}

func (r *compareRecord) print(j *job) {
	shown := r.graphRecord
	shown.Layout, shown.Grid = r.Layouts(), ""
	overview(r.jobRecord, shown).print(j.out)
	j.printf("\n")

	results := r.Table()
	var headings []string
	for _, column := range results.Columns {
		headings = append(headings, column.Heading)
	}
	t := newTable(slices.IndexFunc(results.Columns, func(c report.Column) bool { return c.Numeric }), headings...)
	for _, row := range results.Rows {
		t.add(row...)
	}
	t.print(j.out)
	j.printf("\n")
	for _, note := range r.Notes() {
		j.printf("%s\n", note)
	}
}
