package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/graph/generate"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/memory"
)

// inputFlags say how GRAPH is read.
type inputFlags struct {
	directed, undirected, transpose bool
	file                            format.Options
}

func (f *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.directed, "directed", false, "follow each edge one way, whatever the file declares")
	flags.BoolVar(&f.undirected, "undirected", false, "follow each edge both ways (default: as the file declares, else this)")
	flags.BoolVar(&f.transpose, "transpose", false, "reverse every edge of a directed graph")
	choiceFlag(cmd, &f.file.Format, "format", "the files' format", format.Auto, format.EdgeList, format.MatrixMarket,
		format.METIS, format.DIMACS, format.Graph500, format.Graph500Wide, format.Binary)
	choiceFlag(cmd, &f.file.Header, "header", "whether an edge list starts with column names",
		format.HeaderAuto, format.HeaderYes, format.HeaderNo)
	flags.StringVar(&f.file.Separator, "separator", "", "the `CHAR` between an edge list's columns, or tab, comma, semicolon, pipe or space")
	suggest(cmd, "separator", "tab", "comma", "semicolon", "pipe", "space")
	flags.StringVar(&f.file.Columns, "columns", "", "the columns `A,B` that hold an edge's ends, by number from 1 or by name")
	suggest(cmd, "columns")
	flags.StringVar(&f.file.Encoding, "encoding", "", "the `NAME` of a text file's character set, such as windows-1252 (default: Unicode)")
	suggest(cmd, "encoding", "utf-8", "utf-16le", "utf-16be", "windows-1252", "iso-8859-1", "shift_jis", "gbk")
	section(cmd, "Input", "directed", "undirected", "transpose", "format", "header", "separator", "columns", "encoding")
}

func (f *inputFlags) options() (input.Options, error) {
	opts := input.Options{Transpose: f.transpose, File: f.file}
	switch {
	case f.directed && f.undirected:
		return opts, fault.Inputf("--directed and --undirected contradict each other: give one")
	case f.undirected && f.transpose:
		return opts, fault.Inputf("--transpose reverses directed edges, and --undirected leaves none: give one")
	case f.directed:
		opts.Direction = input.Directed
	case f.undirected:
		opts.Direction = input.Undirected
	}
	return opts, nil
}

// loaded is a graph as it was read.
type loaded struct {
	*input.Graph
	sources []string
	seconds float64
	// room is the memory that the job had before it read the graph.
	room float64
}

// load reads or generates a graph, and tells the user what was assumed. It is collective.
func (j *job) load(sources []string, f *inputFlags) (*loaded, error) {
	opts, err := f.options()
	if err != nil {
		return nil, err
	}
	if err := j.onFirstRank(func() error { return checkGeneratorName(sources[0]) }); err != nil {
		return nil, err
	}
	room, err := memory.OfJob(j.world)
	if err != nil {
		return nil, err
	}
	reading := j.startProgress("reading")
	reading.bytes = true
	opts.Threads, opts.Progress = j.threads, reading.update
	in, err := input.Open(j.world, sources, opts)
	reading.finish()
	if err != nil {
		return nil, err
	}
	seconds, err := j.secondsSince(reading.began)
	j.notice(in.Notices...)
	return &loaded{in, sources, seconds, room}, err
}

var generatorLike = regexp.MustCompile(`^[A-Za-z]+:[0-9][0-9x:.]*$`)

// checkGeneratorName keeps a mistyped generator from being reported only as a missing file.
func checkGeneratorName(source string) error {
	if _, known, _ := generate.Parse(source); known || !generatorLike.MatchString(source) || !isMissing(source) {
		return nil
	}
	return fault.Inputf("%s is neither a file nor a generator: use %s", source, generators)
}

func isMissing(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// secondsSince waits for all ranks to end a step. It is collective.
func (j *job) secondsSince(began time.Time) (float64, error) {
	err := j.world.Barrier()
	return time.Since(began).Seconds(), err
}

// name is the graph as the command line gave it, cut short if it has many parts.
func (l *loaded) name() string {
	const listedParts = 3
	if len(l.sources) > listedParts {
		return fmt.Sprintf("%s and %d more", l.sources[0], len(l.sources)-1)
	}
	return strings.Join(l.sources, " ")
}
