package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

type validateFlags struct {
	input inputFlags
	root  string
	json  bool
}

func validateCommand() *cobra.Command {
	var f validateFlags
	cmd := &cobra.Command{
		Use:   "validate GRAPH RESULT",
		Short: "Check a search's result file, ours or another program's",
		Long: `Check a search's result against a graph's edges, by the five rules of Graph500.
RESULT has a line for each vertex with its level, its parent or both. The exit code is 1 if it is wrong.

` + graphHelp,
		Example: `  bfs-rma validate roads.csv levels.csv
  bfs-rma validate example-directed.e example-directed-BFS --root 1`,
		Args: operands("GRAPH", "RESULT"),
	}
	cmd.Flags().StringVar(&f.root, "root", "", "the `ID` from which the search must have started (default: the one that RESULT shows)")
	suggest(cmd, "root")
	jsonFlag(cmd, &f.json)
	f.input.register(cmd)
	return asJob(cmd, f.run)
}

type validateRecord struct {
	jobRecord
	Graph     string `json:"graph"`
	Result    string `json:"result"`
	Root      string `json:"root,omitempty"`
	Vertices  int64  `json:"vertices"`
	Reached   int64  `json:"reached,omitempty"`
	Valid     bool   `json:"valid"`
	Violation string `json:"violation,omitempty"`
}

func (f *validateFlags) run(j *job, args []string) error {
	sources, path := args[:len(args)-1], args[len(args)-1]
	if err := j.onFirstRank(func() error { return checkResultFile(path, sources) }); err != nil {
		return err
	}
	in, err := j.load(sources, &f.input)
	if err != nil {
		return err
	}
	root := int64(-1)
	if j.cmd.Flags().Changed("root") {
		if root, err = in.Vertex(f.root); err != nil {
			return fmt.Errorf("--root: %w", err)
		}
	}
	r := validateRecord{Graph: in.name(), Result: path, Vertices: in.Vertices}
	verdict := r.check(j, in, root)
	if r.Valid = verdict == nil; !r.Valid && r.Violation == "" {
		return verdict
	}
	if !f.json {
		if r.Valid {
			j.printf("%s is valid: root %s reaches %s of %s\n",
				printable(path), printable(r.Root), formatCount(r.Reached), countVertices(r.Vertices))
		}
		return verdict
	}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	return errors.Join(verdict, j.printJSON(r))
}

// checkResultFile does not open the file, which would use up a pipe.
func checkResultFile(path string, sources []string) error {
	if path == standardStream {
		if slices.Contains(sources, standardStream) {
			return fault.Inputf("GRAPH and RESULT cannot both be standard input")
		}
		return nil
	}
	_, err := os.Stat(path)
	if failed, ok := errors.AsType[*os.PathError](err); ok {
		return fault.Inputf("%s: %w", path, failed.Err)
	}
	return err
}

// check reads and validates the result, and notes its root and its reach or its fault.
// A root of -1 is taken from the file.
func (r *validateRecord) check(j *job, in *loaded, root int64) error {
	owners := pgas.Cyclic(in.Vertices, j.world.Size())
	tree, err := output.ReadSearch(in.Graph, owners, r.Result, root)
	if err != nil {
		if fault.Code(err) == fault.Failed { // it could be read, but is no result for this graph
			r.Violation = err.Error()
		}
		return err
	}
	ids, err := in.IDs([]int64{tree.Root})
	if err != nil {
		return err
	}
	r.Root = ids[0]
	validator, err := bfs.NewValidator(in.Graph, owners, j.threads)
	if err != nil {
		return err
	}
	defer validator.Free()
	if _, err := validator.Check(tree.Root, tree.Parents, tree.Levels); err != nil {
		if err = fmt.Errorf("%s: %w", r.Result, err); isViolation(err) {
			r.Violation = err.Error()
		}
		return err
	}
	reached := []int64{max(countReached(tree.Parents), countReached(tree.Levels))}
	err = mpi.Allreduce(j.world, mpi.Sum, reached)
	r.Reached = reached[0]
	return err
}

func countReached[T int32 | int64](column []T) (reached int64) {
	for _, value := range column {
		if value >= 0 {
			reached++
		}
	}
	return reached
}
