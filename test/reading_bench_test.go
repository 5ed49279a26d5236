package test_test

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// readingCost is what the JSON of a run says about getting its graph.
type readingCost struct {
	Load  float64 `json:"load_seconds"`
	Build float64 `json:"build_seconds"`
	Peak  float64 `json:"peak_bytes"`
}

// BenchmarkReading runs the command on 2 ranks. Its time is from file to answer, and the other figures are medians.
// It writes about 1 GB of temporary files.
func BenchmarkReading(b *testing.B) {
	dir := b.TempDir()
	convert := func(from, name string) string {
		path := filepath.Join(dir, name)
		succeed(b, 2, "convert", from, path, "--undirected")
		return path
	}
	var text readingCost
	kron := convert("kron:20", "kron.el")
	b.Run("text", func(b *testing.B) { text = measureReading(b, kron) })
	b.Run("binary", func(b *testing.B) {
		b.ReportMetric(text.Load/measureReading(b, convert(kron, "kron.bfs")).Load, "x-as-fast")
	})
	b.Run("gzip", func(b *testing.B) { measureReading(b, convert(kron, "kron.el.gz")) })
	b.Run("names", func(b *testing.B) { measureReading(b, withPrefix(b, kron, "user")) })
	b.Run("large-ids", func(b *testing.B) { measureReading(b, withPrefix(b, kron, "10000000")) })

	var tenth readingCost
	b.Run("grid", func(b *testing.B) { tenth = measureReading(b, convert("grid:1000x1000", "grid.el")) })
	b.Run("grid-times-ten", func(b *testing.B) {
		whole := measureReading(b, convert("grid:1000x10000", "grid.el"))
		b.ReportMetric((whole.Load+whole.Build)/(tenth.Load+tenth.Build), "x-time")
		b.ReportMetric(whole.Peak/tenth.Peak, "x-memory")
	})
}

func measureReading(b *testing.B, path string) readingCost {
	var costs []readingCost
	for b.Loop() {
		costs = append(costs, decode[readingCost](b, succeed(b, 2, "run", path, "--undirected", "--json")))
	}
	median := func(unit string, of func(readingCost) float64) float64 {
		slices.SortFunc(costs, func(x, y readingCost) int { return cmp.Compare(of(x), of(y)) })
		b.ReportMetric(of(costs[len(costs)/2]), unit)
		return of(costs[len(costs)/2])
	}
	return readingCost{
		median("load-s", func(c readingCost) float64 { return c.Load }),
		median("build-s", func(c readingCost) float64 { return c.Build }),
		median("peak-B", func(c readingCost) float64 { return c.Peak }),
	}
}

// withPrefix copies an edge list with some text before each id.
func withPrefix(b *testing.B, path, prefix string) string {
	var text []byte
	for line := range bytes.Lines([]byte(readFile(b, path))) {
		from, to, _ := bytes.Cut(line, []byte{' '})
		text = append(append(append(append(text, prefix...), from...), " "+prefix...), to...)
	}
	path += ".prefixed.el"
	if err := os.WriteFile(path, text, 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}
