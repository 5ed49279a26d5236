package input

import (
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

func openFiles(_ *mpi.Comm, sources []string, _ Options, _ float64) (*Graph, error) {
	return nil, fault.Inputf("%s is not a generator", sources[0])
}
