package input

import (
	"github.com/bfs-rma/bfs-rma/internal/load"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/mpi"
)

var fileDirections = map[Direction]parse.Direction{Directed: parse.Directed, Undirected: parse.Undirected}

func openFiles(c *mpi.Comm, paths []string, opts Options, has float64) (*Graph, error) {
	if opts.Threads <= 0 {
		opts.Threads = c.Threads()
	}
	if opts.Transpose && opts.Direction == Undirected {
		return nil, errTransposeUndirected
	}
	loaded, err := load.Files(c, paths, load.Options{
		File: opts.File, Direction: fileDirections[opts.Direction], Threads: opts.Threads, Memory: has, Progress: opts.Progress,
	})
	if err != nil {
		return nil, err
	}
	if opts.Transpose {
		if !loaded.Directed {
			return nil, errTransposeUndirected
		}
		loaded.Edges = transposed{loaded.Edges}
	}
	return &Graph{
		Vertices: loaded.IDs.Len(), Directed: loaded.Directed, Tuples: loaded.Tuples, Edges: loaded.Edges,
		Memory: int64(loaded.Memory), Files: loaded.Files, Notices: loaded.Notices,
		comm: c, ids: loaded.IDs,
	}, nil
}
