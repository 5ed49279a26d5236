package load_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/load"
)

// sample is a random graph as the lines of a file. All ranks draw the same, which a shrinking library could not promise.
type sample struct {
	graphtest.Whole
	header, body []string
}

var sampleFormats = map[string]func(s *sample, random *rand.Rand){
	"numbers.txt": func(s *sample, random *rand.Rand) {
		s.header = []string{"# Undirected graph"}
		step := []int64{1, 1000, 1 << 40}[random.IntN(3)]
		s.rename(func(v int) string { return strconv.FormatInt(int64(v)*step, 10) })
		s.list("%s\t%s")
	},
	"names.csv": func(s *sample, _ *rand.Rand) {
		s.header = []string{"source,target,note"}
		s.rename(func(v int) string { return fmt.Sprintf("é, %02d", v) })
		s.list(`"%s","%s",`)
	},
	"notes.csv": func(s *sample, random *rand.Rand) {
		s.header = []string{"source,target,note"}
		s.list("%s,%s,")
		s.body[random.IntN(len(s.body))] += "\"not an edge:\n98,99,\n97,98,\"\"\""
	},
	"entries.mtx": func(s *sample, _ *rand.Rand) {
		s.header = []string{banner + "coordinate real general", fmt.Sprint(len(s.IDs), len(s.IDs), len(s.Edges))}
		s.Directed = true
		s.list("%s %s 0.5")
	},
	"arcs.gr": func(s *sample, _ *rand.Rand) {
		s.header, s.Directed = []string{fmt.Sprintf("p sp %d %d", len(s.IDs), len(s.Edges))}, true
		s.list("a %s %s 1")
	},
	"values.mtx": func(s *sample, _ *rand.Rand) {
		n := len(s.IDs)
		s.header, s.Directed = []string{banner + "array integer general", fmt.Sprint(n, n)}, true
		s.body = slices.Repeat([]string{"0"}, n*n)
		for _, e := range s.Edges {
			s.body[e.To*int64(n)+e.From] = "7"
		}
	},
	"rows.graph": func(s *sample, _ *rand.Rand) {
		s.header, s.body = []string{fmt.Sprint(len(s.IDs), len(s.Distinct()))}, make([]string, len(s.IDs))
		for _, e := range s.Distinct() {
			s.body[e.From] += " " + s.IDs[e.To]
			s.body[e.To] += " " + s.IDs[e.From]
		}
	},
}

// newSample gives each vertex an edge, so that an edge list can hold it.
func newSample(random *rand.Rand, spell func(*sample, *rand.Rand)) *sample {
	n := 3 + random.Int64N(14)
	s := &sample{Whole: graphtest.Whole{IDs: make([]string, n)}}
	s.rename(func(v int) string { return strconv.Itoa(v + 1) })
	for i := range 2 * n {
		s.Edges = append(s.Edges, edgelist.Edge{From: i % n, To: random.Int64N(n)})
	}
	spell(s, random)
	return s
}

func (s *sample) rename(id func(v int) string) {
	for v := range s.IDs {
		s.IDs[v] = id(v)
	}
}

func (s *sample) list(format string) {
	for _, e := range s.Edges {
		s.body = append(s.body, fmt.Sprintf(format, s.IDs[e.From], s.IDs[e.To]))
	}
}

func (s *sample) text(random *rand.Rand) string {
	lineBreak := []string{"\n", "\r\n", "\r"}[random.IntN(3)]
	return []string{"", "\ufeff"}[random.IntN(2)] + strings.Join(slices.Concat(s.header, s.body), lineBreak) + lineBreak[:random.IntN(2)]
}

// Byte ranges and streams are cut at random sizes. The graph is the one written, and a fault has the line it was put on.
func TestSameGraphWhereverTheFileIsSplit(t *testing.T) {
	const rounds = 8
	onRanks(t, func(j job) {
		files := slices.Sorted(maps.Keys(sampleFormats))
		random := rand.New(rand.NewPCG(1, 2))
		read := func(name, text string) outcome {
			if random.IntN(3) == 0 {
				name, text = name+".gz", gzipped(text)
			}
			opts := load.Options{BlockSize: 1 + random.IntN(1<<random.IntN(9)), Threads: 1 + random.IntN(5)/4}
			return j.readOn(j.world, opts, j.write(name, text))
		}
		for _, name := range slices.Repeat(files, rounds) {
			s := newSample(random, sampleFormats[name])
			text := s.text(random)
			j.want(text, read(name, text), s.String(), "")

			first := 1 + random.IntN(len(s.body)-1)
			s.body[first], s.body[len(s.body)-1] = "?", "?"
			line := 1 + strings.Count(strings.Join(slices.Concat(s.header, s.body[:first+1]), "\n"), "\n")
			graphtest.WantBadInput(j, read(name, s.text(random)).err, fmt.Sprintf(":%d: ", line))
		}
	})
}
