package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// Run is what the scaling plots need of one job's searches with one set of options.
type Run struct {
	Graph          string   `json:"graph"`
	Vertices       int64    `json:"vertices"`
	Edges          int64    `json:"edges"`
	Directed       bool     `json:"directed"`
	Ranks          int      `json:"ranks"`
	Threads        int      `json:"threads"`
	Hosts          []string `json:"hosts"`
	MPI            string   `json:"mpi"`
	Oversubscribed bool     `json:"oversubscribed"`

	Variant       string `json:"variant"`
	Layout        string `json:"layout"`
	Grid          string `json:"grid"`
	Partition     string `json:"partition"`
	Transport     string `json:"transport"`
	Codec         string `json:"codec"`
	Direction     string `json:"direction"`
	Prune         *bool  `json:"prune"`
	Deterministic bool   `json:"deterministic"`

	Searches []search `json:"searches"`
	file     string
}

type search struct {
	Seconds   float64 `json:"seconds"`
	TEPS      float64 `json:"teps"`
	BytesSent float64 `json:"bytes_sent"`
	Valid     *bool   `json:"valid"`
}

// savedJob is the JSON of run, with what compare and graph500 have in its place.
type savedJob struct {
	Run
	Variants   []Variant `json:"variants"`
	Scale      uint8     `json:"SCALE"`
	EdgeFactor int64     `json:"edgefactor"`
}

// ReadRuns reads what run, compare or graph500 printed. Its errors name the file, and count as bad input.
func ReadRuns(path string) ([]*Run, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Input(err)
	}
	defer func() { _ = file.Close() }() // it was only read
	runs, err := decodeRuns(file)
	if err != nil {
		return nil, fault.Inputf("%s is not the --json output of bfs-rma run, compare or graph500: %w", path, err)
	}
	for _, run := range runs {
		if slices.ContainsFunc(run.Searches, func(s search) bool { return s.Valid != nil && !*s.Valid }) {
			return nil, fault.Inputf("%s holds a search that failed validation, so its times mean nothing", path)
		}
		run.file = path
	}
	return runs, nil
}

func decodeRuns(r io.Reader) ([]*Run, error) {
	var saved savedJob
	decoder := json.NewDecoder(r)
	err := decoder.Decode(&saved)
	wrongType, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case errors.Is(err, io.EOF):
		return nil, errors.New("it is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("it is cut short")
	case isWrongType && wrongType.Field == "":
		return nil, fmt.Errorf("it holds a JSON %s and not an object", wrongType.Value)
	case isWrongType:
		return nil, fmt.Errorf("a field cannot be the %s at byte %d", wrongType.Value, wrongType.Offset)
	case err != nil:
		return nil, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more follows its first object; give each run a file of its own")
	}
	runs := saved.runs()
	for _, run := range runs {
		if err := run.check(); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

func (j savedJob) runs() []*Run {
	if j.Scale > 0 {
		j.Graph, j.Vertices, j.Edges = fmt.Sprint("Graph500 kron:", j.Scale), 1<<j.Scale, j.EdgeFactor<<j.Scale
	}
	if len(j.Variants) == 0 {
		return []*Run{&j.Run}
	}
	var runs []*Run
	for _, v := range j.Variants {
		run := j.Run
		run.Variant, run.Layout, run.Grid, run.Transport, run.Searches = v.Name, "", v.Grid, v.Transport, nil // the name holds the options
		// Five searches stand for them all, and have the same quartiles.
		for _, seconds := range []float64{v.Spread.Min, v.Spread.Q1, v.Seconds, v.Spread.Q3, v.Spread.Max} {
			run.Searches = append(run.Searches, search{Seconds: seconds, TEPS: v.TEPS, BytesSent: float64(v.BytesSent)})
		}
		runs = append(runs, &run)
	}
	return runs
}

func (r *Run) check() error {
	const mostCPUs, longestSearch, shortestSearch, largestCount = 1 << 30, 1e9, 1e-12, 1e30
	missing := ""
	switch {
	case len(r.Searches) == 0:
		missing = "searches"
	case r.Ranks < 1 || r.Ranks > mostCPUs:
		missing = "ranks"
	case r.Threads < 1 || r.Threads > mostCPUs:
		missing = "threads"
	case r.Vertices < 1:
		missing = "vertices"
	case r.Edges < 0:
		missing = "edges"
	case r.Variant == "":
		missing = "variant"
	}
	for _, s := range r.Searches {
		if s.Seconds < shortestSearch || s.Seconds > longestSearch {
			missing = "seconds"
		} else if min(s.TEPS, s.BytesSent) < 0 || max(s.TEPS, s.BytesSent) > largestCount {
			return errors.New("a search has an impossible rate or byte count")
		}
	}
	if missing != "" {
		return fmt.Errorf("it has no usable %q", missing)
	}
	return nil
}

func (r *Run) graphName() string {
	if r.Graph != "" {
		return r.Graph
	}
	return fmt.Sprintf("%s vertices and %s edges", count(float64(r.Vertices)), count(float64(r.Edges)))
}

// options names the run's variant and whichever of its options are not the defaults, as compare does.
func (r *Run) options() string {
	words := []string{r.Variant}
	for _, option := range []string{r.Layout, r.Codec, r.Direction} {
		if option != "" && option != "auto" && option != "1d" {
			words = append(words, option)
		}
	}
	name := strings.Join(words, "+")
	if r.Prune != nil && !*r.Prune {
		name += "+unpruned"
	}
	if r.Deterministic {
		name += ", deterministic"
	}
	return name
}
