package report

import (
	"fmt"
	"strings"
	"testing"
)

// hostile is a name that would change the page if it were not kept as text.
const hostile = `</text></svg><img src=x.png>"'&amp;`

// sample makes up a comparison of any shape.
func sample(ranks, depth int) *Comparison {
	c := &Comparison{
		Roots: []string{hostile, "7"}, Rounds: 3, Baseline: "alltoallv",
		Setting: Setting{
			Graph: hostile, Partition: hostile, Vertices: 1000, Edges: 8000, Ranks: ranks, Threads: 1, Hosts: []string{hostile},
			MPI: "Open MPI v4.1.4", CPU: hostile, Command: []string{"bfs-rma", hostile}, Notices: []string{hostile},
		},
	}
	peers := int64(ranks - 1)
	for i, name := range []string{"put", "alltoallv", LiuBaseline, LiuCompressed, LiuPruned, "accumulate+2d+concise+unpruned+bottom-up+shared"} {
		seconds := float64(i+1) / 1000
		v := Variant{
			Name: name, Kind: TwoSided, Transport: "mpi", Seconds: seconds, Speedup: 0.002 / seconds, TEPS: 8000 / seconds,
			Spread:    Spread{Min: seconds / 2, Q1: 0.9 * seconds, Q3: 1.1 * seconds, Max: 2 * seconds},
			BytesSent: peers * []int64{100, 400, 8000, 4000, 2000, 9000}[i], Messages: peers * 1000,
			Split: Split{seconds / 2, seconds / 4, seconds / 100, seconds / 5}, Traffic: NewSquare(min(ranks, 64)),
		}
		if i == 0 {
			v.Kind = OneSided
		}
		for level := range int64(depth) {
			size := 1 + level*(int64(depth)-1-level)
			v.Levels = append(v.Levels, Level{level%3 == 1, size, peers * 900, peers * 300, peers * (size % 1000)})
		}
		for cell := range v.Traffic.Cells {
			v.Traffic.Cells[cell] = peers * int64(cell%7)
		}
		c.Variants = append(c.Variants, v)
	}
	m := Matrix{Layout: "1d", Grid: fmt.Sprint("1x", ranks), ByID: Square{2, []int64{0, 9, 9, 1}}, ByDegree: Square{2, []int64{19, 0, 0, 0}}}
	for rank := range ranks {
		m.Blocks = append(m.Blocks, Block{Top: float64(rank) / float64(ranks), Bottom: float64(rank+1) / float64(ranks), Right: 1, Arcs: 5})
	}
	c.Matrices = []Matrix{m}
	return c
}

// kron makes up a run of a Kronecker graph.
func kron(scale, ranks int, seconds float64) *Run {
	return &Run{
		Graph: fmt.Sprint("kron:", scale), Vertices: 1 << scale, Edges: int64(scale) << scale, Ranks: ranks, Threads: 1, MPI: "Open MPI",
		Variant: "auto", Layout: "1d", Transport: "shared", Searches: []search{{Seconds: seconds, TEPS: 1 / seconds}},
	}
}

func comparisonHTML(t *testing.T, c *Comparison) string {
	t.Helper()
	var page strings.Builder
	if err := c.WritePage(&page); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func scalingHTML(t *testing.T, runs ...*Run) string {
	t.Helper()
	var page strings.Builder
	if _, err := WriteScaling(&page, runs); err != nil {
		t.Fatal(err)
	}
	return page.String()
}
