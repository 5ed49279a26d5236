package projection_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/projection"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// count compares the default variants in both layouts, and reads the result as the tables do.
func count(world *mpi.Comm, scale int) projection.Counted {
	counted := projection.Counted{Graph: fmt.Sprint("kron:", scale), Ranks: world.Size()}
	entries, _, err := compare.Plan(compare.Choice{
		Lists: map[compare.Axis][]string{compare.Layout: {"1d", "2d"}, compare.Transport: {"mpi"}}, Grid: pgas.SquarestGrid(world.Size()),
	})
	trial := compare.Trial{Input: must(input.Open(world, []string{counted.Graph}, input.Options{})), Entries: must(entries, err), Rounds: 1}
	must(0, trial.Build(graph.Options{Threads: 1}))
	trial.Roots = must(trial.Graphs["1d"].RandomRoots(32, 1))
	must(0, json.Unmarshal(must(json.Marshal(must(trial.Run()))), &counted))
	return counted
}

// With no factor to help it, the model must follow the search. If this fails, one of them has changed without the other.
func TestModelFollowsTheCountedBytes(t *testing.T) {
	const mostRatio = 1.6
	mpitest.Run(t, []int{4}, func(t *testing.T, world *mpi.Comm) {
		counted := count(world, 14)
		for i := world.Rank(); i < len(counted.Variants); i += world.Size() {
			model := projection.Model{Method: counted.Variants[i].Method, Factor: 1}
			_, bytesOff, messagesOff, err := model.Check(counted)
			if err != nil || !(max(math.Abs(math.Log1p(bytesOff)), math.Abs(math.Log1p(messagesOff))) < math.Log(mostRatio)) {
				t.Errorf("%s: the model is off by %+.2f in bytes and %+.2f in messages; error %v", model.Name, bytesOff, messagesOff, err)
			}
		}
	})
}

func made(name, variant, transport string, ranks int, bytes float64) projection.Counted {
	method := projection.Method{Name: variant, Variant: variant, Layout: "1d", Codec: "auto", Direction: "auto", Prune: true}
	return projection.Counted{
		Graph: name, Ranks: ranks, Variants: []projection.CountedMethod{{Method: method, Transport: transport, Bytes: bytes, Messages: 100}},
	}
}

func TestTablesSetTheModelAgainstCounts(t *testing.T) {
	first, doubled := made("kron:10", "put", "mpi", 4, 5000), made("kron:10", "put", "mpi", 4, 10_000)
	models := must(projection.Calibrate(first))
	if table := must(projection.CheckTable(models, []projection.Counted{first, doubled})); !strings.Contains(table, "| 5 kB | 0% | 10 kB | -50% |") {
		t.Errorf("the check reads:\n%s", table)
	}
	if _, err := projection.CheckTable(models, []projection.Counted{made("kron:10", "auto", "mpi", 4, 1)}); err == nil {
		t.Error("a count of another variant passed for a check")
	}
	// With α = 1 s and no cost for bytes, the time is the number of messages.
	table := must(projection.TimeTable(models, []projection.Job{{Scale: 12, Ranks: 16}}, 1, 0))
	cells := strings.Split(strings.Split(table, "\n")[2], " | ")
	if cells[3] != cells[2]+" s" {
		t.Errorf("the projection reads:\n%s", table)
	}
}

func TestCountsThatTheModelCannotUse(t *testing.T) {
	for want, counted := range map[string]projection.Counted{
		`"roads.csv"`:     made("roads.csv", "put", "mpi", 4, 1),
		"not 6 ranks":     made("kron:10", "put", "mpi", 6, 1),
		"--transport mpi": made("kron:10", "put", "shared", 4, 1),
		`variant "new"`:   made("kron:10", "new", "mpi", 4, 1),
	} {
		if _, err := projection.Calibrate(counted); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %s", err, want)
		}
	}
}
