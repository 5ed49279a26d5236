package report

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestQuantilesInterpolate(t *testing.T) {
	if median, spread := Quantiles([]float64{9, 1, 5, 3}); median != 4 || spread != (Spread{1, 2.5, 6, 9}) {
		t.Errorf("got %g and %+v", median, spread)
	}
	if median, spread := Quantiles([]float64{2}); median != 2 || spread != (Spread{2, 2, 2, 2}) {
		t.Errorf("got %g and %+v of one value", median, spread)
	}
}

func TestUnits(t *testing.T) {
	for want, got := range map[string]string{
		"2.31 ms": duration(0.002314), "1.00 ms": duration(0.0009999), "1234 s": duration(1234), "0 s": duration(0),
		"999 B": volume(999), "1.00 kB": volume(999.6), "41.0 MB": volume(41e6), "2.90 GTEPS": teps(2.9e9),
		"0.50×": times(0.5), "12.3×": times(12.34), "0.012×": times(0.01234), "3.7%": percent(0.0366), "37%": percent(0.366),
		"9,999": count(9999), "10k": terse(count(1e4)), "100 kB": terse(volume(1e5)), "2 searches": counted(2, "search"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFindingsFollowTheMeasurements(t *testing.T) {
	c := sample(4, 5)
	want := []string{
		"One-sided wins: put is 2.00× as fast as alltoallv, the fastest two-sided variant.",
		"Fewest bytes: put moves 25% of what alltoallv does.",
		"Against liu-baseline, compressing sends 50% of the bytes at 0.75× the speed, and pruning too sends 25% at 0.60×.",
	}
	if got := c.findings(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	crowded := sample(4, 5)
	if crowded.Oversubscribed = true; !strings.HasPrefix(crowded.winner(), "No clear winner") {
		t.Errorf("with more threads than CPUs: %q", crowded.winner())
	}
	put := c.named("put")
	put.Seconds, put.Spread = 0.004, Spread{Q1: 0.003, Q3: 0.005}
	if got := c.winner(); !strings.HasPrefix(got, "Two-sided wins: alltoallv is 2.00× as fast as put") {
		t.Errorf("with put slower: %q", got)
	}
	put.Spread.Q1 = 0.001
	if got := c.winner(); !strings.HasPrefix(got, "No clear winner") {
		t.Errorf("with quartiles that overlap: %q", got)
	}
	if alone := sample(1, 5); len(alone.findings()) != 0 || len(alone.cautions()) != 1 {
		t.Errorf("one rank has findings %q and cautions %q", alone.findings(), alone.cautions())
	}
}

func TestPagesOfAnyShapeAreSmallAndWellFormed(t *testing.T) {
	const mostBytes = 500_000
	figures := regexp.MustCompile(`(?s)<svg .*?</svg>`)
	for _, shape := range [][2]int{{1, 1}, {2, 1}, {32, 7}, {4, 100_000}, {4096, 7}} {
		page := comparisonHTML(t, sample(shape[0], shape[1]))
		if len(page) > mostBytes {
			t.Errorf("ranks and levels %v: the page has %d bytes", shape, len(page))
		}
		for _, figure := range figures.FindAllString(page, -1) {
			if bad := regexp.MustCompile(`\b(NaN|Inf)\b[ ,"<]`).FindString(figure); bad != "" {
				t.Errorf("ranks and levels %v: %s in %.80s", shape, bad, figure)
			}
			var err error
			for decoder := xml.NewDecoder(strings.NewReader(figure)); err == nil; {
				_, err = decoder.Token()
			}
			if !errors.Is(err, io.EOF) {
				t.Errorf("ranks and levels %v: %v in %.80s", shape, err, figure)
			}
		}
	}
}

func TestTheCommandCanBePasted(t *testing.T) {
	c := sample(2, 3)
	c.Command = []string{"bfs-rma", "compare", "my $(graph).el"}
	if page := comparisonHTML(t, c); !strings.Contains(page, "<code>bfs-rma compare &#39;my $(graph).el&#39;</code>") {
		t.Error("the file's name is not quoted for a shell")
	}
}

func TestSpansAverageDeepSearches(t *testing.T) {
	levels := make([]Level, 2*mostSpans+1)
	for i := range levels {
		levels[i].Frontier = int64(i)
	}
	all := spans(levels, func(l Level) int64 { return l.Frontier })
	if first, last := all[0], all[len(all)-1]; first != (span{-0.5, 2.5, 1}) || last != (span{299.5, 300.5, 300}) {
		t.Errorf("the spans run from %+v to %+v", first, last)
	}
}
