package report

import (
	"fmt"
	"html/template"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	shades = 64
	// mostOutlined is the number of ranks up to which their outlines leave something of the matrix to see.
	mostOutlined = 256
)

// ramp has white for nothing, and then shades from pale to dark blue.
var ramp = func() color.Palette {
	palette, stops := color.Palette{white}, []color.RGBA{rgb(0xe3eef8), rgb(0x4292c6), rgb(0x08254f)}
	for shade := range shades {
		at := float64(shade) / shades * 2
		from, to, part := stops[int(at)], stops[int(at)+1], at-math.Floor(at)
		mix := func(a, b uint8) uint8 { return uint8(float64(a) + part*(float64(b)-float64(a))) }
		palette = append(palette, color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255})
	}
	return palette
}()

// heatMap draws a table with its first row at the top, over axes that run from 0 to 1. darkness maps a count to 0..1.
func heatMap(table Square, darkness func(int64) float64) *plot.Plot {
	pixels := image.NewPaletted(image.Rect(0, 0, table.Side, table.Side), ramp)
	for i, cell := range table.Cells {
		if cell > 0 {
			pixels.Pix[i] = 1 + uint8(darkness(cell)*(shades-1))
		}
	}
	p := newPlot()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
	p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	p.Add(layer(func(area draw.Canvas, x, y func(float64) vg.Length) {
		area.DrawImage(vg.Rectangle{Min: vg.Point{X: x(0), Y: y(1)}, Max: vg.Point{X: x(1), Y: y(0)}}, pixels)
		area.StrokeLines(stroke(grey, 1), []vg.Point{{X: x(0), Y: y(0)}, {X: x(1), Y: y(0)}, {X: x(1), Y: y(1)}})
	}))
	return p
}

// colorKey draws the ramp on a line of its own, between the words for its ends.
func (p *picture) colorKey(least, most string) {
	const width, height = 80, 10
	at, style := p.takeLine(), lettering(slate, text.XLeft)
	p.FillText(style, at, least)
	at.X += style.Width(least) + gap/2
	strip := image.NewPaletted(image.Rect(0, 0, width, height), ramp) // a browser keeps an image's proportions
	for i := range strip.Pix {
		strip.Pix[i] = uint8(1 + i%width*shades/width)
	}
	p.DrawImage(vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y - height/2}, Max: vg.Point{X: at.X + width, Y: at.Y + height/2}}, strip)
	p.FillText(style, vg.Point{X: at.X + width + gap/2, Y: at.Y}, most)
	p.Max.Y -= gap / 2
}

// trafficFigures draws a panel for each variant. Each has a scale of its own, since the pattern is what matters.
func (c *Comparison) trafficFigures() []template.HTML {
	const width = pageWidth/4 - gap
	var panels []template.HTML
	for _, v := range c.Variants {
		side, most := v.Traffic.Side, max(slices.Max(v.Traffic.Cells), 1)
		darkness := func(bytes int64) float64 { return float64(bytes) / float64(most) }
		p := heatMap(v.Traffic, darkness)
		var ticks plot.ConstantTicks
		for group := 0; group < side; group += (side + 7) / 8 {
			firstRank := (group*c.Ranks + side - 1) / side
			ticks = append(ticks, plot.Tick{Value: (float64(group) + 0.5) / float64(side), Label: strconv.Itoa(firstRank)})
		}
		p.X.Tick.Marker, p.Y.Tick.Marker, p.X.Label.Text, p.Y.Label.Text = ticks, ticks, "target rank", "origin rank"
		p.Add(layer(func(area draw.Canvas, x, y func(float64) vg.Length) {
			for i, bytes := range v.Traffic.Cells {
				style, label := lettering(ink, text.XCenter), volume(float64(bytes))
				if darkness(bytes) > 0.5 {
					style.Color = white
				}
				if side <= 3 && bytes > 0 {
					area.FillText(style, vg.Point{X: x(ticks[i%side].Value), Y: y(ticks[i/side].Value)}, label)
				}
			}
		}))
		pic := newPicture(width, width+2*lineHeight)
		pic.heading(v.Name)
		pic.colorKey("0", volume(float64(most)))
		p.Draw(pic.Canvas)
		panels = append(panels, pic.markup("Rank-to-rank traffic of "+v.Name))
	}
	return panels
}

func (c *Comparison) matrixFigures() []template.HTML {
	var panels []template.HTML
	for _, m := range c.Matrices {
		layout := fmt.Sprintf("%s layout (%s), ", m.Layout, m.Grid)
		panels = append(panels, m.figure(m.ByID, layout+"in the input's order"), m.figure(m.ByDegree, layout+"as stored: by falling degree"))
	}
	return panels
}

func (m *Matrix) figure(arcs Square, title string) template.HTML {
	const width = pageWidth/2 - gap
	most := slices.Max(arcs.Cells)
	p := heatMap(arcs, func(n int64) float64 { return math.Log1p(float64(n)) / math.Log1p(float64(most)) })
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.ConstantTicks{}, plot.ConstantTicks{}
	p.X.Label.Text, p.Y.Label.Text = "targets, grouped by owner", "sources, grouped by owner"
	if len(m.Blocks) <= mostOutlined {
		p.Add(layer(m.drawOwners))
	}
	pic := newPicture(width, width+2*lineHeight)
	pic.heading(title)
	pic.colorKey("0", counted(int(most), "arc")+" in a cell, on a log scale")
	p.Draw(pic.Canvas)
	return pic.markup("Adjacency matrix and ownership, " + title)
}

// drawOwners outlines each rank's block, and names it in the longest words that fit.
func (m *Matrix) drawOwners(area draw.Canvas, x, y func(float64) vg.Length) {
	total, _ := m.load()
	style := lettering(rgb(0x9c3d00), text.XLeft)
	if len(m.Blocks) > 16 {
		style.Font.Size = 9.5
	}
	for rank, b := range m.Blocks {
		left, right, top, bottom := x(b.Left), x(b.Right), y(b.Top), y(b.Bottom)
		area.StrokeLines(stroke(vermillion, 1), []vg.Point{
			{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}, {X: left, Y: bottom}, {X: left, Y: top},
		})
		share := percent(float64(b.Arcs) / float64(max(total, 1)))
		for _, label := range []string{fmt.Sprintf("rank %d: %s", rank, share), fmt.Sprintf("%d: %s", rank, share), strconv.Itoa(rank)} {
			width, height := style.Width(label)+4, style.Font.Size+2
			if width+2 <= right-left && height+1 <= top-bottom {
				fillBox(area, white, right-width-1, top-height-0.5, right-1, top-0.5)
				area.FillText(style, vg.Point{X: right - width + 1, Y: top - height/2 - 0.5}, label)
				break
			}
		}
	}
}

// load returns the arcs of all ranks, and those of the rank that has the most.
func (m *Matrix) load() (total, most int64) {
	for _, b := range m.Blocks {
		total, most = total+b.Arcs, max(most, b.Arcs)
	}
	return total, most
}
