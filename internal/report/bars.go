package report

import (
	"fmt"
	"html/template"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	rowHeight  vg.Length = 25
	halfBar    vg.Length = 8.5
	axisHeight vg.Length = 46
	// labelRoom stretches an axis past its longest bar, for the words at the bar's end.
	labelRoom = 1.22
)

var kindColors = map[Kind]color.Color{OneSided: blue, TwoSided: orange, Serial: grey}

// variantRows returns a plot with a named row for each variant, and a picture that has room for it under some lines.
func (c *Comparison) variantRows(linesAbove int, drawRow func(area draw.Canvas, v *Variant, x func(float64) vg.Length, y vg.Length)) (*picture, *plot.Plot) {
	p := newPlot()
	var names plot.ConstantTicks
	for i, v := range c.Variants {
		names = append(names, plot.Tick{Value: -float64(i), Label: v.Name + " "})
	}
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Tick.Label = names, 0, lettering(ink, text.XRight)
	p.Y.Min, p.Y.Max = 0.4-float64(len(names)), 0.6
	p.Add(layer(func(area draw.Canvas, x, y func(float64) vg.Length) {
		for i := range c.Variants {
			drawRow(area, &c.Variants[i], x, y(-float64(i)))
		}
	}))
	return newPicture(pageWidth, vg.Length(len(names))*rowHeight+axisHeight+vg.Length(linesAbove)*lineHeight+gap), p
}

func (c *Comparison) kindSwatches() []swatch {
	var swatches []swatch
	for _, kind := range []Kind{OneSided, TwoSided, Serial} {
		label := string(kind)
		if transport := c.transportOf(kind); kind == OneSided && transport != "" {
			label += ", on the " + transport + " transport"
		}
		if c.fastest(kind) != nil {
			swatches = append(swatches, swatch{label, kindColors[kind]})
		}
	}
	return swatches
}

func (c *Comparison) speedFigure() template.HTML {
	baseline := c.named(c.Baseline)
	speedup := func(seconds float64) float64 { return baseline.Seconds / seconds }
	pic, p := c.variantRows(2, func(area draw.Canvas, v *Variant, x func(float64) vg.Length, y vg.Length) {
		fillBox(area, kindColors[v.Kind], x(0), y-halfBar, x(v.Speedup), y+halfBar)
		slow, fast := x(speedup(v.Spread.Q3)), x(speedup(v.Spread.Q1))
		area.StrokeLine2(dashed(slate), x(1), y-rowHeight/2, x(1), y+rowHeight/2)
		area.StrokeLines(stroke(ink, 1.2), []vg.Point{{X: slow, Y: y}, {X: fast, Y: y}},
			[]vg.Point{{X: slow, Y: y - 3}, {X: slow, Y: y + 3}}, []vg.Point{{X: fast, Y: y - 3}, {X: fast, Y: y + 3}})
		endLabel(area, fast, y, fmt.Sprintf("%s, %s", times(v.Speedup), duration(v.Seconds)))
	})
	top := 0.0
	for _, v := range c.Variants {
		top = max(top, speedup(v.Spread.Q1))
	}
	linearAxis(&p.X, labelRoom*top, 0.1, times)
	p.X.Label.Text = "speedup over " + c.Baseline + " (longer is faster)"
	pic.heading(fmt.Sprintf("%s on %s × %s, %s, %s",
		shorten(c.Graph), counted(c.Ranks, "rank"), counted(c.Threads, "thread"), counted(len(c.Hosts), "host"), c.MPI))
	pic.legend(c.kindSwatches())
	p.Draw(pic.Canvas)
	return pic.markup("Speed by variant")
}

// endLabel writes after the end of a bar, over whatever is there.
func endLabel(area draw.Canvas, x, y vg.Length, words string) {
	style := lettering(ink, text.XLeft)
	fillBox(area, white, x+gap/2, y-halfBar, x+gap*3/2+style.Width(words), y+halfBar)
	area.FillText(style, vg.Point{X: x + gap, Y: y}, words)
}

// shorten keeps the end of a long name, where a path has its file, and makes it one line.
func shorten(name string) string { return shortenTo(name, 36) }

func shortenTo(name string, most int) string {
	runes := []rune(name)
	for i, r := range runes {
		runes[i] = max(r, ' ')
	}
	if len(runes) > most {
		return "…" + string(runes[len(runes)-most:])
	}
	return string(runes)
}

func (c *Comparison) bytesFigure() template.HTML {
	pic, p := c.variantRows(1, func(area draw.Canvas, v *Variant, x func(float64) vg.Length, y vg.Length) {
		bytes := float64(v.BytesSent)
		fillBox(area, kindColors[v.Kind], x(0), y-halfBar, x(bytes), y+halfBar)
		endLabel(area, x(bytes), y, volume(bytes)+" in "+counted(int(v.Messages), "message"))
	})
	linearAxis(&p.X, labelRoom*labelRoom*float64(c.mostBytes()), 1, volume)
	p.X.Label.Text = "bytes that one search moves between ranks (shorter is better)"
	pic.legend(c.kindSwatches())
	p.Draw(pic.Canvas)
	return pic.markup("Bytes by variant")
}

func (c *Comparison) mostBytes() int64 {
	return slices.MaxFunc(c.Variants, func(a, b Variant) int { return int(a.BytesSent - b.BytesSent) }).BytesSent
}

func (c *Comparison) splitFigure() template.HTML {
	parts := []swatch{{"compute", faint}, {"communication", sky}, {"codec", purple}, {"waiting", rgb(0xf0e442)}}
	pic, p := c.variantRows(1, func(area draw.Canvas, v *Variant, x func(float64) vg.Length, y vg.Length) {
		seconds := []float64{v.Split.Compute, v.Split.Communication, v.Split.Codec, v.Split.Waiting}
		total, before := seconds[0]+seconds[1]+seconds[2]+seconds[3], 0.0
		if total <= 0 {
			return
		}
		style := lettering(ink, text.XCenter)
		for i, part := range seconds {
			left, right := x(before/total), x((before+part)/total)
			fillBox(area, parts[i].color, left, y-halfBar, right, y+halfBar)
			if label := duration(part); style.Width(label)+gap/2 < right-left {
				area.FillText(style, vg.Point{X: (left + right) / 2, Y: y}, label)
			}
			before += part
		}
	})
	linearAxis(&p.X, 1, 0.2, percent)
	p.X.Label.Text = "share of the average rank's time"
	pic.legend(parts)
	p.Draw(pic.Canvas)
	return pic.markup("Time split into compute, communication, codec and waiting")
}
