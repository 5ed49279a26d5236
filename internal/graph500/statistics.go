package graph500

import (
	"math"
	"slices"
)

// summary describes a sample in the way of release 3 of the reference.
type summary struct {
	min, firstQuartile, median, thirdQuartile, max float64
	mean, deviation                                float64
}

// summarize describes one figure of at least two searches. An edge has two ends, so a run never has fewer.
func summarize(searches []Search, figure func(Search) float64) summary {
	n := len(searches)
	x := make([]float64, n)
	var sum, squares float64
	for i, s := range searches {
		x[i] = figure(s)
		sum += x[i]
	}
	mean := sum / float64(n)
	for _, value := range x {
		squares += (value - mean) * (value - mean)
	}
	slices.Sort(x)
	between := func(i, j int) float64 { return (x[i] + x[j]) / 2 }
	return summary{
		min:           x[0],
		firstQuartile: between((n-1)/4, n/4),
		median:        between((n-1)/2, n/2),
		thirdQuartile: between(n-1-(n-1)/4, n-1-n/4),
		max:           x[n-1],
		mean:          mean,
		deviation:     math.Sqrt(squares / float64(n-1)),
	}
}

// summarizeTEPS inverts the summary of the seconds for each tuple, so its mean and deviation are the harmonic ones.
func summarizeTEPS(searches []Search) summary {
	s := summarize(searches, func(s Search) float64 { return s.Time.Seconds() / float64(s.Tuples) })
	return summary{
		min:           1 / s.max,
		firstQuartile: 1 / s.thirdQuartile,
		median:        1 / s.median,
		thirdQuartile: 1 / s.firstQuartile,
		max:           1 / s.min,
		mean:          1 / s.mean,
		deviation:     s.deviation / (s.mean * s.mean * math.Sqrt(float64(len(searches)-1))),
	}
}
