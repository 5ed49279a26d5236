package probe

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/cpu/cputest"
)

// BenchmarkSift tests rows of several lengths against a bitmap that already has every column.
func BenchmarkSift(b *testing.B) {
	const entries, columns = 1 << 23, 1 << 19
	random, targets := rand.New(rand.NewPCG(1, 1)), make([]uint32, entries)
	for i := range targets {
		targets[i] = random.Uint32N(columns)
	}
	bitmap, found := slices.Repeat([]uint64{^uint64(0)}, columns/64), make([]Arc, 0, 2*entries)
	for _, longest := range []uint32{6, 40, 4000} {
		var spans []Span
		for start := int64(0); start+int64(longest) < entries; start += int64(spans[len(spans)-1].Len) {
			spans = append(spans, Span{Start: start, Len: 1 + random.Uint32N(longest)})
		}
		b.Run(strconv.Itoa(int(longest)), func(b *testing.B) {
			cputest.OnEachPath(b, func(b *testing.B) {
				for b.Loop() {
					Sift(found, spans, entries, targets, bitmap)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/entries, "ns/entry")
			})
		})
	}
}
