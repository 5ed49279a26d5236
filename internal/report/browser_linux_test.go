package report

import (
	_ "embed"
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

//go:embed testdata/inspect.js
var inspect string

func TestPagesInChromium(t *testing.T) {
	always := []string{
		"Speed by variant", "Time split into compute, communication, codec and waiting", "Frontier size and direction per level",
		"Adjacency matrix and ownership",
	}
	all := append([]string{"Bytes by variant", "Bytes per level of put", "Rank-to-rank traffic of put"}, always...)
	named := kron(18, 64, 0.01)
	named.Graph, named.Variant, named.Transport, named.file = hostile, hostile, hostile, hostile

	b := startBrowser(t)
	for _, c := range []struct {
		name, page string
		figures    []string
	}{
		{"one rank", comparisonHTML(t, sample(1, 7)), always},
		{"32 ranks", comparisonHTML(t, sample(32, 20)), all},
		{"a wider font", strings.ReplaceAll(comparisonHTML(t, sample(2, 7)), `font-family="`, `font-family="monospace,`), all},
		{"5000 levels", comparisonHTML(t, sample(2, 5000)), all},
		{"scaling", scalingHTML(t, kron(18, 1, 1), kron(18, 2, 0.6), kron(19, 2, 1.1), named), []string{"Time of a search", "Parallel efficiency"}},
	} {
		address := b.open(c.page)
		var seen struct {
			Faults, Figures []string
			Text            string
		}
		if err := json.Unmarshal(b.evaluate(inspect), &seen); err != nil {
			t.Fatal(err)
		}
		for _, fault := range append(seen.Faults, b.logged...) {
			t.Errorf("%s: %s", c.name, fault)
		}
		for _, want := range c.figures {
			if !slices.ContainsFunc(seen.Figures, func(name string) bool { return strings.HasPrefix(name, want) }) {
				t.Errorf("%s: no figure is called %q", c.name, want)
			}
		}
		if !strings.Contains(seen.Text, hostile) {
			t.Errorf("%s: the graph's name is not shown as it was written", c.name)
		}
		files := slices.DeleteFunc(b.requested, func(url string) bool { return strings.HasPrefix(url, "data:") })
		if !slices.Equal(files, []string{address}) {
			t.Errorf("%s: the browser asked for %q, want only the page", c.name, files)
		}
	}
}
