package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/kernels/components"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func componentsCommand() *cobra.Command {
	return kernelCommand(&cobra.Command{
		Use:   "components GRAPH",
		Short: "Find the weakly connected components",
		Long:  "Find the weakly connected components, and label each with its smallest id.",
		Example: `  bfs-rma components friends.csv --output components.csv
  mpirun -n 4 bfs-rma components kron:20 --validate`,
	}, new(componentsKernel), "each vertex's component")
}

type componentsKernel struct{ *components.Result }

type componentsRecord struct {
	Components int64 `json:"components"`
	Largest    int64 `json:"largest"`
}

func (k *componentsKernel) run(g *graph.Graph, transport window.Transport) (used window.Transport, err error) {
	if k.Result, err = components.Run(g, transport); err != nil {
		return used, err
	}
	return k.Transport, nil
}

func (k *componentsKernel) validate(in *input.Graph, owners pgas.Map) error {
	return components.Validate(in, owners, k.Labels)
}

func (k *componentsKernel) write(in *input.Graph, owners pgas.Map, path string) error {
	return output.Components(in, owners, path, k.Labels)
}

func (k *componentsKernel) summarize(in *input.Graph, owners pgas.Map, r *kernelRecord) (string, error) {
	sizes, err := pgas.NewAtomicArray[int64](in.Comm(), owners, mpi.Sum, k.Transport)
	if err != nil {
		return "", err
	}
	defer sizes.Free()
	for _, label := range k.Labels {
		sizes.UpdateOne(label, 1)
	}
	largest, err := sizes.Reduce(mpi.Max)
	r.componentsRecord = &componentsRecord{k.Count, max(largest, 0)}
	return fmt.Sprintf("%s, the largest of %s", plural(k.Count, "component"), countVertices(r.Largest)), err
}
