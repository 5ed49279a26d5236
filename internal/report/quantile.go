package report

import "slices"

// Quantiles returns the median of some values, of which there is at least one, and their spread.
// A quantile that falls between two values is interpolated.
func Quantiles(values []float64) (median float64, spread Spread) {
	sorted := slices.Sorted(slices.Values(values))
	last := len(sorted) - 1
	at := func(fraction float64) float64 {
		place := fraction * float64(last)
		below := int(place)
		return sorted[below] + (place-float64(below))*(sorted[min(below+1, last)]-sorted[below])
	}
	return at(0.5), Spread{Min: sorted[0], Q1: at(0.25), Q3: at(0.75), Max: sorted[last]}
}
