package graph500

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// onPaper has the times 1, 2, 4 and 9 s, and 1, 2, 4 and 1 s for each 1,000 tuples.
var onPaper = &Measurements{
	Generation: 250 * time.Millisecond, Construction: 3 * time.Second,
	Searches: []Search{
		{Root: 7, Time: 4 * time.Second, Tuples: 1000, Validation: time.Second},
		{Root: 3, Time: 1 * time.Second, Tuples: 1000, Validation: time.Second},
		{Root: 9, Time: 9 * time.Second, Tuples: 9000, Validation: time.Second},
		{Root: 0, Time: 2 * time.Second, Tuples: 1000, Validation: 3 * time.Second},
	},
}

func TestStatisticsOnPaper(t *testing.T) {
	// The squared deviations add up to 38 s², 48·10⁶ and 6 (ms a tuple)². The harmonic deviation is √2 / (2²·√3) · 1000.
	const want = `SCALE:                     10
edgefactor:                16
NBFS:                      4
construction_time:         3
bfs_min_time:              1
bfs_firstquartile_time:    1.5
bfs_median_time:           3
bfs_thirdquartile_time:    6.5
bfs_max_time:              9
bfs_mean_time:             4
bfs_stddev_time:           3.55902608401
bfs_min_nedge:             1000
bfs_firstquartile_nedge:   1000
bfs_median_nedge:          1000
bfs_thirdquartile_nedge:   5000
bfs_max_nedge:             9000
bfs_mean_nedge:            3000
bfs_stddev_nedge:          4000
bfs_min_TEPS:              250
bfs_firstquartile_TEPS:    333.333333333
bfs_median_TEPS:           666.666666667
bfs_thirdquartile_TEPS:    1000
bfs_max_TEPS:              1000
bfs_harmonic_mean_TEPS:    500
bfs_harmonic_stddev_TEPS:  204.124145232
bfs_mean_validate:         1.5
graph_generation:          0.25
nedge_note:                ` + nedgeNote + `
construction_note:         ` + constructionNote + `
`
	if diff := cmp.Diff(strings.Split(want, "\n"), strings.Split(onPaper.Fields(10).String(), "\n")); diff != "" {
		t.Error(diff)
	}
}

func TestQuartiles(t *testing.T) {
	// The samples are 0, 1, … n-1, so a quartile is the mean of two places.
	for n, want := range map[int][3]float64{2: {0, 0.5, 1}, 3: {0, 1, 2}, 5: {1, 2, 3}, 6: {1, 2.5, 4}, 64: {15.5, 31.5, 47.5}} {
		searches := make([]Search, n)
		for i := range searches {
			searches[i].Tuples = int64(n - 1 - i)
		}
		s := summarize(searches, func(s Search) float64 { return float64(s.Tuples) })
		if got := [3]float64{s.firstQuartile, s.median, s.thirdQuartile}; got != want {
			t.Errorf("%d values: got %v, want %v", n, got, want)
		}
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
