package main

import (
	"errors"
	"strings"
	"testing"
)

func TestTableSaysWhatIsMetShortMissingAndFailed(t *testing.T) {
	times := []float64{0.004, 0.001, 0.002}
	ours := func() (float64, error) {
		times = append(times[1:], times[0])
		return times[0], nil
	}
	var b bench
	var table strings.Builder
	err := printTable(&table, []row{
		{"a", "work", "peer", 3, milliseconds, byTurns(ours, limit(0.006))},
		{"b", "work", "peer", 3.1, milliseconds, byTurns(ours, limit(0.006))},
		{"c", "work", "peer", 1, milliseconds, byTurns(ours, b.wallTime(b.gap("bfs", "-g 20")))},
		{"d", "work", "peer", 1, milliseconds, byTurns(ours, func() (float64, error) { return 0, errors.New("broke") })},
	}, 3)
	for _, want := range []string{
		"| a | work | 2 ms | peer 6 ms | 3.00 (1.50–6.00) | 3, met |\n",
		"| 3.1, **short** |\n",
		"| c | work | | not run: its program was not given | | |\n",
		"| d | work | | failed | | |\n",
	} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("the table lacks %q:\n%s", want, &table)
		}
	}
	if err == nil || err.Error() != "d: broke" {
		t.Errorf("the error is %v, want that of row d", err)
	}
}

func TestPeersFiguresAreFoundByTheirWholeLabel(t *testing.T) {
	output := []byte("harmonic_mean_time: 9\nmean_time:   0.5\nBuild Time: 2e0\n")
	if sum, err := sumAfter(output, []string{"mean_time", "Build Time"}); sum != 2.5 || err != nil {
		t.Errorf("got %v, %v; want 2.5", sum, err)
	}
	if _, err := sumAfter(output, []string{"Average Time"}); err == nil {
		t.Error("a label that was not printed gave a figure")
	}
}
