// Package generate makes undirected graphs from a few numbers. It needs neither MPI nor cgo.
//
// Every chunk of a generated graph is computed from its index alone, so the graph is the same however many ranks or
// threads read it, takes no memory, and can be read again to validate a result.
package generate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// Graph is a whole undirected graph, whose vertices are numbered from 0. Goroutines may share it.
type Graph interface {
	edgelist.List
	// Vertices is the number of vertices, isolated ones included.
	Vertices() int64
	// Tuples is the length of the list, self-loops and repeats included. For [Dense] it is the expected length.
	Tuples() int64
}

// EdgeFactor is the number of tuples for each vertex in [Kron] and [Uniform].
const EdgeFactor = 16

const (
	// maxScale bounds the vertices of any graph at 2^48, the range that Graph500 asks for.
	maxScale = 48
	// chunkEdges trades the cost of starting a chunk against the cache that its edges fill.
	chunkEdges = 1 << 15
)

// Parse makes the graph that spec names: kron:SCALE, uniform:SCALE, grid:WxH, path:N or dense:N:DENSITY.
// If spec does not start with one of these names and a colon, ok is false and err is nil: it may be a file's name.
// Parse returns at once, however large the graph.
func Parse(spec string) (g Graph, ok bool, err error) {
	name, args, found := strings.Cut(spec, ":")
	if !found {
		return nil, false, nil
	}
	var usage string
	switch name {
	case "kron":
		usage = "kron:SCALE, such as kron:20"
		g, err = parseScale(args, Kron)
	case "uniform":
		usage = "uniform:SCALE, such as uniform:20"
		g, err = parseScale(args, Uniform)
	case "grid":
		usage = "grid:WxH, such as grid:640x480"
		g, err = parseGrid(args)
	case "path":
		usage = "path:N, such as path:1000"
		g, err = parsePath(args)
	case "dense":
		usage = "dense:N:DENSITY, such as dense:20000:0.33"
		g, err = parseDense(args)
	default:
		return nil, false, nil
	}
	if err != nil {
		return nil, true, fault.Inputf("%s: %w (write %s)", spec, err, usage)
	}
	return g, true, nil
}

func parseScale(args string, generator func(scale int) (Graph, error)) (Graph, error) {
	scale, err := parseWhole("scale", args)
	if err != nil {
		return nil, err
	}
	return generator(int(scale))
}

func parseGrid(args string) (Graph, error) {
	w, h, _ := strings.Cut(args, "x")
	width, err := parseWhole("width", w)
	if err != nil {
		return nil, err
	}
	height, err := parseWhole("height", h)
	if err != nil {
		return nil, err
	}
	return Grid(width, height)
}

func parsePath(args string) (Graph, error) {
	vertices, err := parseWhole("number of vertices", args)
	if err != nil {
		return nil, err
	}
	return Path(vertices)
}

func parseDense(args string) (Graph, error) {
	n, d, _ := strings.Cut(args, ":")
	vertices, err := parseWhole("number of vertices", n)
	if err != nil {
		return nil, err
	}
	density, err := strconv.ParseFloat(d, 64)
	if err != nil {
		return nil, badNumber("density", d, "a number", err)
	}
	return Dense(vertices, density)
}

func parseWhole(what, text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, badNumber(what, text, "a whole number", err)
	}
	return n, nil
}

// badNumber words an error of strconv for the user.
func badNumber(what, text, kind string, err error) error {
	switch {
	case text == "":
		return fmt.Errorf("the %s is missing", what)
	case errors.Is(err, strconv.ErrRange):
		return fmt.Errorf("the %s %s is out of range", what, text)
	default:
		return fmt.Errorf("the %s %q is not %s", what, text, kind)
	}
}

func checkRange(what string, n, most int64) error {
	if n < 1 || n > most {
		return fault.Inputf("the %s must be from 1 to %d, not %d", what, most, n)
	}
	return nil
}

// scaled is the shape that Kron and Uniform share: 2^scale vertices and EdgeFactor tuples for each.
type scaled struct{ scale int }

func (s scaled) Vertices() int64 { return 1 << s.scale }
func (s scaled) Tuples() int64   { return EdgeFactor << s.scale }
func (s scaled) Chunks() int     { return int(ceilDiv(s.Tuples(), chunkEdges)) }

// extend makes room for chunk i at the end of dst. It returns the longer dst, the room, and the first edge's number.
func (s scaled) extend(dst []edgelist.Edge, i int) (all, room []edgelist.Edge, first int64) {
	first = int64(i) * chunkEdges
	n := int(min(chunkEdges, s.Tuples()-first))
	all = slices.Grow(dst, n)[:len(dst)+n]
	return all, all[len(dst):], first
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
