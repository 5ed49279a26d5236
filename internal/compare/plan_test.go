package compare_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

type lists = map[compare.Axis][]string

var square = pgas.Grid{Rows: 2, Columns: 2}

func plan(t *testing.T, names string, l lists) ([]compare.Entry, []string) {
	t.Helper()
	entries, notices, err := compare.Plan(compare.Choice{Names: strings.Fields(names), Lists: l, Grid: square})
	if err != nil {
		t.Fatal(err)
	}
	return entries, notices
}

func TestPlanCombinesNamesWithLists(t *testing.T) {
	for _, c := range []struct {
		names   string
		lists   lists
		want    string
		leftOut int
	}{
		{"", nil, strings.Join(compare.Defaults, " "), 0},
		{"PUT put", nil, "put", 0},
		{"put", lists{compare.Layout: {"1d", "2d"}, compare.Codec: {"auto", "wah"}}, "put put+wah put+2d put+2d+wah", 0},
		{"put+rle liu-pruned auto", lists{compare.Codec: {"s2"}}, "put+rle liu-pruned auto+s2", 0},
		{"packed", lists{compare.Layout: {"1d", "2d"}}, "packed", 1},
		{"put alltoallv", lists{compare.Transport: {"shared", "mpi"}}, "put+shared put+mpi alltoallv", 0},
		{"put alltoallv", lists{compare.Transport: {"shared"}}, "put alltoallv", 0},
	} {
		entries, notices := plan(t, c.names, c.lists)
		var names []string
		for _, e := range entries {
			names = append(names, e.Name)
		}
		if got := strings.Join(names, " "); got != c.want || len(notices) != c.leftOut {
			t.Errorf("%q with %v gave %q and notices %q, want %q and %d", c.names, c.lists, got, notices, c.want, c.leftOut)
		}
	}
}

func TestNamesStandForOptions(t *testing.T) {
	row := pgas.Grid{Rows: 1, Columns: 4}
	liu := func(codec compress.Codec, unpruned bool) bfs.Options {
		return bfs.Options{Variant: bfs.Allgather, Direction: bfs.TopDown, Codec: codec, Unpruned: unpruned}
	}
	for name, want := range map[string]struct {
		options bfs.Options
		grid    pgas.Grid
	}{
		"liu-baseline":   {liu(compress.None, true), row},
		"liu-compressed": {liu(compress.Concise, true), row},
		"liu-pruned":     {liu(compress.Concise, false), row},
		"fetch-or+mpi+bottom-up+zstd+unpruned+2d": {bfs.Options{
			Variant: bfs.FetchOr, Direction: bfs.BottomUp, Codec: compress.Zstd, Unpruned: true, Transport: window.MPI,
		}, square},
	} {
		entries, _ := plan(t, name, nil)
		if diff := cmp.Diff(want.options, entries[0].Options); diff != "" || entries[0].Grid != want.grid {
			t.Errorf("%s is on %v, want %v; options: %s", name, entries[0].Grid, want.grid, diff)
		}
	}
}

func TestAGridOfOneRowGetsANotice(t *testing.T) {
	for name, want := range map[string]int{"put": 0, "put+2d": 1} {
		_, notices, err := compare.Plan(compare.Choice{Names: []string{name}, Grid: pgas.SquarestGrid(7)})
		if err != nil || len(notices) != want {
			t.Errorf("%s on 7 ranks gave %q and %v, want %d notices", name, notices, err, want)
		}
	}
}

func TestOneTransportForAll(t *testing.T) {
	for word, want := range map[string][]window.Transport{"shared": {window.Shared, window.Auto}, "mpi": {window.MPI, window.MPI}} {
		entries, _ := plan(t, "put allgather", lists{compare.Transport: {word}})
		if got := []window.Transport{entries[0].Options.Transport, entries[1].Options.Transport}; !cmp.Equal(got, want) {
			t.Errorf("under %s, put and allgather ask for %v, want %v", word, got, want)
		}
	}
}

func TestPlanNamesWhatIsWrong(t *testing.T) {
	for _, c := range []struct {
		name  string
		lists lists
		want  string
	}{
		{"putt", nil, `unknown variant "putt"`},
		{"", nil, `unknown variant ""`},
		{"put+gzip", nil, `unknown option "gzip" in variant "put+gzip"`},
		{"put+wah+rle", nil, "sets the codec twice"},
		{"liu-pruned+2d", nil, "sets the layout twice"},
		{"put", lists{compare.Direction: {"sideways"}}, `unknown direction "sideways"`},
		{"packed", lists{compare.Layout: {"2d"}}, "packed+2d: "},
		{"serial", nil, "serial: "},
	} {
		_, _, err := compare.Plan(compare.Choice{Names: []string{c.name}, Lists: c.lists, Grid: square})
		if fault.Code(err) != fault.BadInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q with %v gave %v, want bad input that says %q", c.name, c.lists, err, c.want)
		}
	}
}

func TestBaseline(t *testing.T) {
	for _, c := range []struct {
		names, asked string
		want         int
	}{{"put allgather alltoallv", "", 1}, {"put auto", "", 0}, {"put auto alltoallv", "auto", 1}} {
		entries, _ := plan(t, c.names, nil)
		if got, err := compare.Baseline(entries, c.asked); got != c.want || err != nil {
			t.Errorf("the baseline %q of %q is %d, %v; want %d", c.asked, c.names, got, err, c.want)
		}
	}
	entries, _ := plan(t, "put", nil)
	if _, err := compare.Baseline(entries, "auto"); fault.Code(err) != fault.BadInput {
		t.Errorf("a baseline that is not compared gave %v", err)
	}
}
