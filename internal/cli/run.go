package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/validate"
)

type runFlags struct {
	input    inputFlags
	layout   layoutFlags
	search   searchFlags
	roots    rootFlags
	output   outputFlags
	validate bool
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run GRAPH",
		Short: "Search a graph breadth first (the default command)",
		Long:  "Search a graph breadth first, and show what each level cost.\n\n" + graphHelp,
		Example: `  bfs-rma kron:18 --validate
  bfs-rma run roads.csv --root Lyon --output levels.csv
  mpirun -n 4 bfs-rma run kron:20 --roots 64 --variant fetch-or --json`,
		Args: operands("GRAPH"),
	}
	f.roots.register(cmd)
	cmd.Flags().BoolVar(&f.validate, "validate", false, "check each result against the input edges")
	f.output.register(cmd, "each vertex's level and parent")
	f.input.register(cmd)
	f.search.register(cmd)
	f.layout.register(cmd)
	return asJob(cmd, f.run)
}

type runRecord struct {
	jobRecord
	graphRecord
	methodRecord
	Searches []searchRecord `json:"searches"`
}

func (f *runFlags) run(j *job, sources []string) error {
	spread, err := f.check(j, sources)
	if err != nil {
		return err
	}
	in, err := j.load(sources, &f.input)
	if err != nil {
		return err
	}
	if err := in.checkRoom(compare.Entry{Options: f.search.options()}); err != nil {
		return err
	}
	if err := f.roots.lookUp(in); err != nil {
		return err
	}
	g, built, err := j.build(in, spread)
	if err != nil {
		return err
	}
	r := runRecord{graphRecord: built}
	verdict := f.searchAll(j, in, g, &r)
	if verdict != nil && !isViolation(verdict) {
		return verdict
	}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	if f.output.json {
		return errors.Join(verdict, j.printJSON(r))
	}
	r.print(f.output.summary(j), f.output.path)
	return verdict
}

// check refuses all that can be refused without the graph.
func (f *runFlags) check(j *job, sources []string) (layout, error) {
	if err := f.roots.check(j); err != nil {
		return layout{}, err
	}
	if f.output.path != "" && f.roots.several() {
		return layout{}, fault.Inputf("--output holds the result of one search, and there are several roots: give one --root")
	}
	spread, err := f.layout.resolve(j)
	if err != nil {
		return spread, err
	}
	if err := f.search.options().Check(spread.grid); err != nil {
		return spread, err
	}
	return spread, f.output.check(j, sources, spread)
}

// searchAll adds the searches to r, up to the first that is invalid.
func (f *runFlags) searchAll(j *job, in *loaded, g *graph.Graph, r *runRecord) error {
	roots, ids, err := f.roots.choose(j, in, g)
	if err != nil {
		return err
	}
	began := time.Now()
	searcher, err := bfs.New(g, f.search.options())
	if err != nil {
		return err
	}
	defer searcher.Free()
	prepared, err := j.secondsSince(began)
	if err != nil {
		return err
	}
	r.BuildSeconds += prepared
	r.methodRecord = recordMethod(f.search.options(), searcher.Transport())
	var validator *bfs.Validator
	if f.validate {
		if validator, err = bfs.NewValidator(in.Graph, g.Owners(), j.threads); err != nil {
			return err
		}
		defer validator.Free()
	}
	if err := j.tellFallbacks(); err != nil {
		return err
	}

	var result *bfs.Result
	searching := j.startProgress("searching")
	defer searching.finish()
	for i, root := range roots {
		searching.update(int64(i), int64(len(roots)))
		if result, err = searcher.Search(root); err != nil {
			return err
		}
		if err := r.add(ids[i], result, validator); err != nil {
			return err
		}
	}
	searching.finish()
	if f.output.path == "" {
		return nil
	}
	return output.Search(in.Graph, g.Owners(), f.output.path, result.Parents, result.Levels())
}

// add records a search, and validates it unless validator is nil. It is collective.
func (r *runRecord) add(root string, result *bfs.Result, validator *bfs.Validator) error {
	stats, err := result.Stats()
	if err != nil {
		return err
	}
	search := recordSearch(root, stats)
	if validator != nil {
		if _, err = validator.Check(result.Root, result.Parents, result.Levels()); err != nil {
			err = fmt.Errorf("the search from %s: %w", root, err)
		}
		search.Valid = new(err == nil)
	}
	r.Searches = append(r.Searches, search)
	return err
}

// isViolation tells a result that is wrong from one that could not be checked.
func isViolation(err error) bool {
	_, wrong := errors.AsType[*validate.Violation](err)
	return wrong
}
