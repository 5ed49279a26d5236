package graph500

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/validate"
)

func TestRun(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 3}, func(t *testing.T, world *mpi.Comm) {
		t.Run("the reference's roots and counts", func(t *testing.T) { testReference(t, world) })
		t.Run("fewer than 64 roots", func(t *testing.T) { testFewRoots(t, world) })
		t.Run("a wrong search gives no results", func(t *testing.T) { testWrongSearch(t, world) })
	})
}

func open(tb testing.TB, world *mpi.Comm, spec string) *input.Graph {
	tb.Helper()
	in, err := input.Open(world, []string{spec}, input.Options{})
	must(tb, err)
	return in
}

// The digests are of the reference's roots, one on each line.
func testReference(t *testing.T, world *mpi.Comm) {
	for _, want := range []struct {
		spec   string
		tuples int64
		roots  string
	}{
		{"kron:10", 16_239, "fbb47e9f62082316640046d50b9512efbd45f76022de363f1fe682b328d61e74"},
		{"kron:16", 1_048_079, "5580afbec3dba84375700b0e69781377979adf6bf9a15f6f2d3f0f1e53df637e"},
	} {
		m, err := Run(open(t, world, want.spec), Config{Threads: 1})
		must(t, err)
		digest := sha256.New()
		for _, s := range m.Searches {
			fmt.Fprintln(digest, s.Root)
			if s.Tuples != want.tuples || s.Time <= 0 || s.Validation <= 0 {
				t.Fatalf("%s: got %+v, want %d tuples and both times", want.spec, s, want.tuples)
			}
		}
		if got := fmt.Sprintf("%x", digest.Sum(nil)); got != want.roots {
			t.Errorf("%s: the roots are not the reference's: %v", want.spec, m.Searches)
		}
		if m.Generation <= 0 || m.Construction <= 0 {
			t.Errorf("%s: generation took %v and construction %v", want.spec, m.Generation, m.Construction)
		}
	}
}

func testFewRoots(t *testing.T, world *mpi.Comm) {
	run := func(edges ...edgelist.Edge) (*Measurements, error) {
		if world.Rank() > 0 {
			edges = nil
		}
		in, err := input.FromEdges(world, 1024, false, edges)
		must(t, err)
		return Run(in, Config{Threads: 1})
	}
	loop := edgelist.Edge{From: 5, To: 5}
	m, err := run(loop, edgelist.Edge{From: 1, To: 900}, edgelist.Edge{From: 900, To: 1}, edgelist.Edge{From: 7, To: 8})
	must(t, err)
	var got []string
	for _, s := range m.Searches {
		got = append(got, fmt.Sprint(s.Root, ":", s.Tuples))
	}
	if slices.Sort(got); !slices.Equal(got, []string{"1:2", "7:1", "8:1", "900:2"}) {
		t.Errorf("got the roots and counts %v", got)
	}
	if _, err := run(loop); fault.Code(err) != fault.BadInput {
		t.Errorf("a graph of one loop: got %v, want bad input", err)
	}
}

// testWrongSearch drops one vertex, on one rank, from the last search.
func testWrongSearch(t *testing.T, world *mpi.Comm) {
	in, config := open(t, world, "kron:8"), Config{Threads: 1}
	var k kernels
	must(t, k.construct(in, config))
	defer func() { must(t, k.free()) }()
	calls := 0
	searches, err := searchAll(in, k.graph, func(root int64) (*bfs.Result, error) {
		result, err := k.searcher.Search(root)
		if calls++; err == nil && calls == 1+maxSearches && world.Rank() == world.Size()-1 {
			result.Parents[slices.IndexFunc(result.Parents, func(parent int64) bool { return parent >= 0 })] = -1
		}
		return result, err
	}, config)
	if _, ok := errors.AsType[*validate.Violation](err); !ok || !strings.HasPrefix(err.Error(), "search 64 of 64, from root ") {
		t.Errorf("got %v, want a violation in the last search", err)
	}
	if searches != nil || fault.Code(err) != fault.Failed {
		t.Errorf("got %d searches and exit code %d, want none and 1", len(searches), fault.Code(err))
	}
}

// BenchmarkRun times all of the benchmark at scale 20, its 64 validations included.
func BenchmarkRun(b *testing.B) {
	mpitest.Benchmark(b, []int{2}, func(b *testing.B, world *mpi.Comm) {
		mpitest.Measure(b, world, "scale=20", 0, func() error {
			_, err := Run(open(b, world, "kron:20"), Config{})
			return err
		})
	})
}
