package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/internal/report"
)

func reportCommand() *cobra.Command {
	var page string
	cmd := &cobra.Command{
		Use:   "report RESULT.json… --output FILE.html",
		Short: "Plot strong and weak scaling from saved runs",
		Long: `Plot scaling from what run, compare or graph500 printed with --json, one job in each file.
The same graph on more ranks is strong scaling, and a graph that grows with the ranks is weak scaling.`,
		Example: `  for n in 1 2 4; do mpirun -n $n bfs-rma run kron:20 --roots 16 --json > kron-$n.json; done
  bfs-rma report kron-*.json --output scaling.html`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("RESULT.json is missing: see %s --help", helpPath(cmd))
			}
			return nil
		},
	}
	pathFlag(cmd, &page, "output", "write the plots to `FILE`, an HTML page that needs no network; - is standard output")
	return withoutMPI(cmd, func(files []string) error { return plotScaling(files, page) })
}

func plotScaling(files []string, page string) error {
	if page == "" {
		return fault.Inputf("--output is missing: name the page, as in --output scaling.html")
	}
	var runs []*report.Run
	for _, file := range files {
		saved, err := report.ReadRuns(file)
		if err != nil {
			return err
		}
		runs = append(runs, saved...)
	}
	if isSavedRun(page) { // as after report --output *.json
		return fault.Inputf("--output %s is a saved run, which is never overwritten", page)
	}
	var studies int
	err := output.WriteFile(page, files, func(w io.Writer) (err error) {
		studies, err = report.WriteScaling(w, runs)
		return err
	})
	if err == nil && studies == 0 {
		say("note: the page only lists the runs: a plot needs the same options on two or more numbers of ranks or threads")
	}
	return err
}

// isSavedRun does not read a pipe or a device, which might never answer.
func isSavedRun(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := report.ReadRuns(path)
	return err == nil
}
