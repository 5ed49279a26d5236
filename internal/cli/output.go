package cli

import (
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/output"
)

// standardStream stands for standard input or output in place of a file's name.
const standardStream = "-"

// outputFlags say where a result and its summary go.
type outputFlags struct {
	path string // empty without --output
	json bool
}

// register takes the words for what a line of the result file holds.
func (f *outputFlags) register(cmd *cobra.Command, holds string) {
	pathFlag(cmd, &f.path, "output", "write "+holds+" to `FILE`, with tabs, or commas for .csv; - is standard output")
	jsonFlag(cmd, &f.json)
}

// check refuses, before anything is loaded, a result that could not be written. It is collective.
func (f *outputFlags) check(j *job, sources []string, l layout) error {
	switch {
	case f.path == "":
		return nil
	case f.path == standardStream && f.json:
		return fault.Inputf("--output - and --json would both go to standard output: give --output a file")
	}
	return output.Check(j.world, f.path, slices.Concat(sources, l.files()))
}

// summary is where the table goes: to standard error if the result has standard output.
func (f *outputFlags) summary(j *job) io.Writer {
	if f.path == standardStream && j.world.Rank() == 0 {
		return os.Stderr
	}
	return j.out
}
