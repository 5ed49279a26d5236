package cli

import (
	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/kernels/color"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func colorCommand() *cobra.Command {
	return kernelCommand(&cobra.Command{
		Use:   "color GRAPH",
		Short: "Colour the vertices so that neighbours differ",
		Long:  "Colour the vertices greedily, with colours from 0, so that no edge joins two of one colour.",
		Example: `  bfs-rma color conflicts.col --output colors.tsv
  mpirun -n 4 bfs-rma color kron:20 --validate`,
	}, new(colorKernel), "each vertex's colour")
}

type colorKernel struct{ *color.Result }

type colorRecord struct {
	Colors int64 `json:"colors"`
}

func (k *colorKernel) run(g *graph.Graph, transport window.Transport) (used window.Transport, err error) {
	if k.Result, err = color.Run(g, transport); err != nil {
		return used, err
	}
	return k.Transport, nil
}

func (k *colorKernel) validate(in *input.Graph, owners pgas.Map) error {
	return color.Validate(in, owners, k.Colors)
}

func (k *colorKernel) write(in *input.Graph, owners pgas.Map, path string) error {
	return output.Colors(in, owners, path, k.Colors)
}

func (k *colorKernel) summarize(_ *input.Graph, _ pgas.Map, r *kernelRecord) (string, error) {
	r.colorRecord = &colorRecord{k.Count}
	return plural(k.Count, "colour"), nil
}
