package test_test

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type comparedJSON struct {
	MPI, CPU, Baseline      string
	Hosts, Arguments, Roots []string
	Ranks, Rounds           int
	Validated               bool
	Variants                []struct {
		Name, Kind, Layout, Transport string
		Seconds, TEPS, Speedup        float64
		BytesSent                     int64 `json:"bytes_sent"`
		Messages                      int64
	}
}

func TestCompareKeepsNamesAsText(t *testing.T) {
	t.Parallel()
	const name, root = `<img src=x> & "$(id)".csv`, "<script>a</script>"
	dir := t.TempDir()
	graph, page := filepath.Join(dir, name), filepath.Join(dir, "page.html")
	if err := os.WriteFile(graph, []byte("source,target\n"+root+",b\nb,c\nc,d\nd,e\ne,b\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"compare", graph, "--root", root, "--rounds", "2", "--variants", "fetch-or,alltoallv",
		"--layout", "1d,2d", "--transport", "shared", "--validate", "--json", "--report", page,
	}
	got := decode[comparedJSON](t, succeed(t, 4, args...))
	if got.MPI == "" || len(got.Hosts) != 1 || !slices.Equal(got.Arguments, args) || !slices.Equal(got.Roots, []string{root}) ||
		got.Ranks != supported(4) || got.Rounds != 2 || !got.Validated || got.Baseline != "alltoallv" {
		t.Errorf("the JSON records %+v", got)
	}
	var rows []string
	for _, v := range got.Variants {
		rows = append(rows, fmt.Sprint(v.Name, " ", v.Kind, " ", v.Layout, " ", v.Transport))
		if v.TEPS <= 0 || v.BytesSent <= 0 || v.Messages <= 0 || v.Speedup != got.Variants[2].Seconds/v.Seconds {
			t.Errorf("%s measured %+v", v.Name, v)
		}
	}
	if want := []string{
		"fetch-or one-sided 1d shared", "fetch-or+2d one-sided 2d shared", "alltoallv two-sided 1d mpi", "alltoallv+2d two-sided 2d mpi",
	}; !slices.Equal(rows, want) {
		t.Errorf("compared %q, want %q", rows, want)
	}

	markup := readFile(t, page)
	if strings.Contains(markup, "<img") || strings.Contains(markup, "<script") {
		t.Error("a name became an element of the page")
	}
	for _, want := range []string{name, root, "Rank-to-rank traffic of fetch-or+2d", "1d layout", "2d layout"} {
		if !strings.Contains(html.UnescapeString(markup), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}
