package report

import (
	"html/template"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// mostSpans trades the detail of a deep search against the size of its page.
	mostSpans = 150
	// mostLabelled is the number of levels up to which each has room for a number or a dot of its own.
	mostLabelled = 20

	panelWidth  = pageWidth/3 - gap
	panelHeight = 200
)

// span is consecutive levels that are drawn as one, at their mean. It reaches half a level past its first and last.
type span struct{ from, to, mean float64 }

func levelsPerSpan(levels int) int { return max((levels+mostSpans-1)/mostSpans, 1) }

func spans(levels []Level, value func(Level) int64) []span {
	var all []span
	first := -0.5
	for group := range slices.Chunk(levels, levelsPerSpan(len(levels))) {
		sum, n := 0.0, float64(len(group))
		for _, level := range group {
			sum += float64(value(level))
		}
		all = append(all, span{first, first + n, sum / n})
		first += n
	}
	return all
}

func highest(all []span) float64 {
	top := 0.0
	for _, s := range all {
		top = max(top, s.mean)
	}
	return top
}

func levelAxis(axis *plot.Axis, levels int, labelEach bool) {
	linearAxis(axis, float64(levels-1), 1, count)
	if labelEach && levels <= mostLabelled {
		var ticks plot.ConstantTicks
		for level := range levels {
			ticks = append(ticks, plot.Tick{Value: float64(level), Label: count(float64(level))})
		}
		axis.Tick.Marker = ticks
	}
	axis.Min, axis.Max, axis.Label.Text = -0.5, float64(max(levels, 1))-0.5, "level"
}

// bars returns the outline of a bar for each span, with gaps between them if they are single levels that have the room.
func bars(all []span, x, y func(float64) vg.Length) []vg.Point {
	outline := []vg.Point{{X: x(-0.5), Y: y(0)}}
	for _, s := range all {
		left, right := x(s.from), x(s.to)
		if len(all) <= mostLabelled {
			left, right = left+(right-left)/10, right-(right-left)/10
			outline = append(outline, vg.Point{X: left, Y: y(0)})
		}
		outline = append(outline, vg.Point{X: left, Y: y(s.mean)}, vg.Point{X: right, Y: y(s.mean)})
		if len(all) <= mostLabelled || s == all[len(all)-1] {
			outline = append(outline, vg.Point{X: right, Y: y(0)})
		}
	}
	return outline
}

// frontierFigure draws the frontier's sizes, which all variants share, above the direction that each variant took.
func (c *Comparison) frontierFigure() template.HTML {
	const sizesHeight = 220
	directions := []swatch{{"top-down", faint}, {"bottom-up", green}}
	levels := c.named(c.Baseline).Levels
	pic, strips := c.variantRows(1+sizesHeight/int(lineHeight), func(area draw.Canvas, v *Variant, x func(float64) vg.Length, y vg.Length) {
		fillBox(area, directions[0].color, x(-0.5), y-halfBar, x(float64(len(levels))-0.5), y+halfBar)
		for _, s := range bottomUpRuns(v.Levels) {
			fillBox(area, directions[1].color, x(s.from), y-halfBar, max(x(s.to), x(s.from)+1), y+halfBar)
		}
	})
	levelAxis(&strips.X, len(levels), true)
	above := *pic
	above.Min.Y = pic.Max.Y - sizesHeight
	pic.Max.Y = above.Min.Y - gap
	pic.legend(directions)
	strips.Draw(pic.Canvas)

	sizes, p := spans(levels, func(l Level) int64 { return l.Frontier }), newPlot()
	levelAxis(&p.X, len(levels), true)
	p.X.Label.Text = ""
	if len(levels) > mostSpans {
		linearAxis(&p.Y, 1.1*highest(sizes), 1, count)
		above.heading("Vertices in the frontier")
	} else {
		countAxis(&p.Y, 2*highest(sizes), count)
		above.heading("Vertices in the frontier, on a log scale")
	}
	rule(p)
	p.Add(layer(func(area draw.Canvas, x, y func(float64) vg.Length) {
		area.FillPolygon(slate, bars(sizes, x, y))
		for level := 0; level < len(sizes) && len(sizes) <= mostLabelled; level++ {
			at := vg.Point{X: x(float64(level)), Y: y(sizes[level].mean) + gap}
			area.FillText(lettering(ink, text.XCenter), at, count(sizes[level].mean))
		}
	}))
	below, own := strips.DataCanvas(pic.Canvas), p.DataCanvas(above.Canvas)
	p.Draw(draw.Crop(above.Canvas, max(below.Min.X-own.Min.X, 0), below.Max.X-own.Max.X, 0, -gap))
	return pic.markup("Frontier size and direction per level")
}

// bottomUpRuns returns the runs of bottom-up levels. Runs too close together to be told apart are joined.
func bottomUpRuns(levels []Level) []span {
	var runs []span
	nearest := float64(len(levels)) / float64(pageWidth)
	for i, level := range levels {
		switch from := float64(i) - 0.5; {
		case !level.BottomUp:
		case len(runs) > 0 && from-runs[len(runs)-1].to <= nearest:
			runs[len(runs)-1].to = from + 1
		default:
			runs = append(runs, span{from: from, to: from + 1})
		}
	}
	return runs
}

var byteSwatches = []swatch{{"raw (thick line)", slate}, {"after pruning (thin line)", vermillion}, {"on the wire (bars)", sky}}

// byteSpans returns the three counts of [byteSwatches].
func byteSpans(levels []Level) (raw, pruned, wire []span) {
	return spans(levels, func(l Level) int64 { return l.RawBytes }),
		spans(levels, func(l Level) int64 { return l.PrunedBytes }),
		spans(levels, func(l Level) int64 { return l.WireBytes })
}

// levelBytesFigures draws a panel for each variant, all on the same axes.
func (c *Comparison) levelBytesFigures() []template.HTML {
	top := 0.0
	for _, v := range c.Variants {
		raw, pruned, wire := byteSpans(v.Levels)
		top = max(top, highest(raw), highest(pruned), highest(wire))
	}
	var panels []template.HTML
	for _, v := range c.Variants {
		pic, p := newPicture(panelWidth, panelHeight), newPlot()
		levelAxis(&p.X, len(v.Levels), false)
		countAxis(&p.Y, top, volume)
		rule(p)
		p.Add(layer(func(area draw.Canvas, x, y func(float64) vg.Length) {
			raw, pruned, wire := byteSpans(v.Levels)
			area.FillPolygon(byteSwatches[2].color, bars(wire, x, y))
			area.StrokeLines(stroke(byteSwatches[0].color, 3), steps(raw, x, y))
			area.StrokeLines(stroke(byteSwatches[1].color, 1.4), steps(pruned, x, y))
		}))
		pic.heading(v.Name)
		p.Draw(pic.Canvas)
		panels = append(panels, pic.markup("Bytes per level of "+v.Name))
	}
	return panels
}

func steps(all []span, x, y func(float64) vg.Length) []vg.Point {
	var line []vg.Point
	for _, s := range all {
		line = append(line, vg.Point{X: x(s.from), Y: y(s.mean)}, vg.Point{X: x(s.to), Y: y(s.mean)})
	}
	return line
}
