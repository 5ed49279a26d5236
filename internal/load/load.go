// Package load reads the files of a graph on all ranks and threads, and numbers its vertices.
package load

import (
	"cmp"
	"fmt"
	"os"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/dictionary"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// defaultBlockSize lets a block and its edges stay in a core's cache. Smaller blocks cost more calls.
const defaultBlockSize = 1 << 18

// Options say how files are read. All ranks give the same, but for Threads.
type Options struct {
	File format.Options
	// Direction is the user's choice, or 0 to follow the files.
	Direction parse.Direction
	Threads   int
	// Memory is the bytes that all ranks together may use.
	Memory float64
	// BlockSize is the bytes that a thread parses at a time, or 0 for the default.
	BlockSize int
	// Progress, unless nil, is called on rank 0 with the bytes read and their total, which is 0 if unknown.
	Progress func(done, total int64)
}

// Graph is what files hold. Only Edges, and the range of IDs that a rank holds, differ between ranks.
type Graph struct {
	IDs      *dictionary.Dictionary
	Directed bool
	Tuples   int64
	Edges    edgelist.List
	// Memory estimates the bytes in which all ranks together build and search it.
	Memory  float64
	Files   []string
	Notices []string
}

// loader gathers the parts of a graph.
type loader struct {
	comm    *mpi.Comm
	opts    Options
	team    *team.Team
	workers []*worker

	parts      []*part
	pieces     []piece // this rank's, in the order of the files
	tuples     int64   // of all ranks
	properties []properties
	files      []string
	notices    []string

	bytesRead, bytesInAll int64
}

// Files reads the parts of one graph. It is collective, and its errors are agreed.
func Files(c *mpi.Comm, paths []string, opts Options) (*Graph, error) {
	if err := parse.CheckOptions(opts.File); err != nil {
		return nil, fault.Input(err)
	}
	opts.BlockSize = cmp.Or(opts.BlockSize, defaultBlockSize)
	l := &loader{comm: c, opts: opts, team: team.New(opts.Threads)}
	defer l.team.Close()
	for range l.team.Size() {
		l.workers = append(l.workers, new(worker))
	}
	parts, err := l.findParts(paths)
	if err != nil {
		return nil, err
	}
	l.bytesInAll = totalSize(parts)
	for _, p := range parts {
		if err := l.readPart(p, len(parts) == 1); err != nil {
			return nil, err
		}
	}
	if opts.Progress != nil && c.Rank() == 0 && l.bytesInAll > 0 {
		opts.Progress(l.bytesInAll, l.bytesInAll)
	}
	return l.finish()
}

// findParts locates the files, with those that belong beside them, so that a missing one is reported before any is read.
func (l *loader) findParts(paths []string) ([]*part, error) {
	var parts []*part
	fromStdin := false
	for _, path := range paths {
		if path == source.Stdin && fromStdin {
			return nil, fault.Inputf("standard input can be only one part of a graph")
		}
		fromStdin = fromStdin || path == source.Stdin
		p, err := l.find(path)
		if err != nil {
			return nil, err
		}
		if !p.found {
			_, err := share(l.comm, p.lead, func() (opening, error) { return l.open(p) })
			return nil, cmp.Or(err, p.errorf("appeared while the job was starting"))
		}
		parts = append(parts, p)
	}
	parts, err := l.addCompanions(parts)
	for _, p := range parts {
		if p.path != source.Stdin {
			l.files = append(l.files, p.path)
		}
	}
	return parts, err
}

func (l *loader) find(path string) (*part, error) {
	p := &part{path: path}
	var err error
	if p.location, err = locate(l.comm, path); err != nil {
		return nil, p.errorf("%w", err)
	}
	return p, nil
}

// totalSize is 0 unless this rank sees all parts as regular files.
func totalSize(parts []*part) (total int64) {
	for _, p := range parts {
		info, err := os.Stat(p.path)
		if err != nil || !info.Mode().IsRegular() || p.path == source.Stdin {
			return 0
		}
		total += info.Size()
	}
	return total
}

func (l *loader) noticef(format string, args ...any) {
	l.notices = append(l.notices, fmt.Sprintf(format, args...))
}

// name is how messages name the whole graph.
func (l *loader) name() string {
	if len(l.parts) == 1 || l.parts[1].vertexList {
		return l.parts[0].label()
	}
	return l.parts[0].label() + " with the other parts"
}
