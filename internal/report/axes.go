package report

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// roundStep is the least of 1, 2 and 5 times a power of ten that is at least step.
func roundStep(step float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(step)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= step {
			return digit * power
		}
	}
	return 10 * power
}

// linearAxis runs from zero to top, in up to five round steps of no less than leastStep.
func linearAxis(axis *plot.Axis, top, leastStep float64, format func(float64) string) {
	top = max(top, leastStep)
	var ticks plot.ConstantTicks
	step := roundStep(max(top/5, leastStep))
	for i := 0.0; i*step <= top*(1+1e-9); i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: terse(format(i * step))})
	}
	axis.Min, axis.Max, axis.Tick.Marker = 0, top, ticks
}

// countScale is logarithmic, with a place for zero one step below 1.
type countScale struct{}

func (countScale) Normalize(_, top, value float64) float64 {
	height := func(v float64) float64 {
		if v < 1 {
			return v / 2
		}
		return 0.5 + math.Log10(v)
	}
	return height(value) / height(top)
}

// countAxis runs from zero to the power of ten above top, on a [countScale].
func countAxis(axis *plot.Axis, top float64, format func(float64) string) {
	decades := int(math.Ceil(math.Log10(max(top, 10))))
	ticks := plot.ConstantTicks{{Value: 0, Label: "0"}}
	stride := 1 + decades/7
	for decade := decades; decade > 0; decade -= stride {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(decade), Label: terse(format(math.Pow10(decade)))})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = 0, math.Pow10(decades), countScale{}, ticks
}

// sizeAxis is logarithmic, with a label at each size that has room for one.
func sizeAxis(axis *plot.Axis, sizes []float64) {
	const mostLabels = 12
	slices.Sort(sizes)
	least, most := sizes[0], sizes[len(sizes)-1]
	room := math.Pow(most/least, 1.0/mostLabels)
	var ticks plot.ConstantTicks
	for _, size := range sizes {
		if len(ticks) == 0 || size >= room*ticks[len(ticks)-1].Value {
			ticks = append(ticks, plot.Tick{Value: size, Label: strconv.Itoa(int(size))})
		}
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = least/math.Sqrt(room), most*math.Sqrt(room), plot.LogScale{}, ticks
}

// logAxis covers least to most, from one round value to another.
func logAxis(axis *plot.Axis, least, most float64, format func(float64) string) {
	digits := []float64{1, 2, 5}
	if most > 300*least {
		digits = digits[:1]
	}
	var ticks plot.ConstantTicks
	for decade := int(math.Floor(math.Log10(least))) - 1; ; decade++ {
		for _, digit := range digits {
			value := digit * math.Pow10(decade)
			if value < least {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, plot.Tick{Value: value, Label: terse(format(value))}); value > most {
				axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = ticks[0].Value, value, plot.LogScale{}, ticks
				return
			}
		}
	}
}
