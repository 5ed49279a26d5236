package cli

import (
	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/internal/output"
)

func convertCommand() *cobra.Command {
	var reading inputFlags
	cmd := &cobra.Command{
		Use:   "convert GRAPH OUTPUT",
		Short: "Write a graph in another format",
		Long: `Write a graph in the format that OUTPUT's extension names. A further .gz or .zst compresses it.

  .el .txt .tsv .csv  an edge list; - writes one to standard output
  .mtx                Matrix Market
  .graph .metis       METIS, for gpmetis
  .bfs                bfs-rma's binary format, which keeps the ids and loads fastest

` + graphHelp,
		Example: `  bfs-rma convert soc-LiveJournal1.txt.gz journal.bfs
  bfs-rma convert grid:100x100 mesh.graph`,
		Args: operands("GRAPH", "OUTPUT"),
	}
	reading.register(cmd)
	return asJob(cmd, func(j *job, args []string) error {
		sources, path := args[:len(args)-1], args[len(args)-1]
		if err := output.CheckConvert(j.world, path, sources); err != nil {
			return err
		}
		in, err := j.load(sources, &reading)
		if err != nil {
			return err
		}
		notices, err := output.Convert(in.Graph, path)
		j.notice(notices...)
		return err
	})
}
