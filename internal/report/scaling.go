package report

import (
	"cmp"
	"fmt"
	"html/template"
	"image/color"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// seriesColor has ten colours, and then paler and paler tints of them.
func seriesColor(i int) color.Color {
	hues := []color.RGBA{blue, orange, green, vermillion, purple, sky, ink, rgb(0x8c6d31), rgb(0x6a3d9a), rgb(0x9aa700)}
	hue := hues[i%len(hues)]
	tint := func(channel uint8) uint8 { return 255 - uint8(int(255-channel)/(1+i/len(hues))) }
	return color.RGBA{tint(hue.R), tint(hue.G), tint(hue.B), 255}
}

type scalingPage struct {
	Noun           string
	Strong, Weak   []studyFigures
	Runs           Table
	Oversubscribed bool
}

type studyFigures struct {
	Title  string
	Legend template.HTML
	Panels []template.HTML
}

// WriteScaling writes an HTML page with the strong and the weak scaling among runs, of which there is at least one.
// It returns the number of studies of either kind that it found.
func WriteScaling(w io.Writer, runs []*Run) (studies int, err error) {
	size := chooseSizer(runs)
	page := scalingPage{
		Noun: size.noun, Runs: size.runTable(runs),
		Oversubscribed: slices.ContainsFunc(runs, func(r *Run) bool { return r.Oversubscribed }),
	}
	for _, s := range size.studies(runs, sameGraph) {
		page.Strong = append(page.Strong, s.figures(s.first.graphName(), size.noun, false))
	}
	for _, s := range size.studies(runs, size.sameWorkEach) {
		title := fmt.Sprintf("%s vertices for each %s, starting from %s",
			count(float64(s.first.Vertices)/float64(size.of(s.first))), size.noun, s.first.graphName())
		page.Weak = append(page.Weak, s.figures(title, size.noun, true))
	}
	return len(page.Strong) + len(page.Weak), writePage(w, "scaling.html", page)
}

func (s sizer) runTable(runs []*Run) Table {
	t := Table{Columns: []Column{
		{"graph", false}, {"variant", false}, {"transport", false}, {"ranks", true}, {"threads", true},
		{"time", true}, {"rate", true}, {"bytes", true}, {"file", false},
	}}
	runs = slices.Clone(runs)
	slices.SortStableFunc(runs, func(a, b *Run) int {
		return cmp.Or(cmp.Compare(a.options(), b.options()), cmp.Compare(a.Vertices, b.Vertices), cmp.Compare(s.of(a), s.of(b)))
	})
	for _, r := range runs {
		p, ranks := s.pool(r), strconv.Itoa(r.Ranks)
		if r.Oversubscribed {
			ranks = "○ " + ranks
		}
		t.Rows = append(t.Rows, []string{
			shorten(r.graphName()), r.options(), r.Transport, ranks, strconv.Itoa(r.Threads),
			duration(p.seconds), teps(p.teps), volume(p.bytes), shorten(r.file),
		})
	}
	return t
}

// quantity is what one panel of a study plots.
type quantity struct {
	title  string
	format func(float64) string
	of     func(s series, p point) float64
	// ideal, unless nil, is drawn for each series. It is set for the quantity on a logarithmic axis.
	ideal func(s series, p point) float64
}

func (s study) figures(title, noun string, weak bool) studyFigures {
	ideal := func(s series, p point) float64 { return s.idealSeconds(p, weak) }
	figures := studyFigures{Title: title}
	for _, q := range []quantity{
		{"Time of a search", duration, func(_ series, p point) float64 { return p.seconds }, ideal},
		{"Parallel efficiency", percent, func(s series, p point) float64 { return ideal(s, p) / p.seconds }, nil},
		{"Traversed edges per second", teps, func(_ series, p point) float64 { return p.teps }, nil},
		{"Bytes moved in a search", volume, func(_ series, p point) float64 { return p.bytes }, nil},
	} {
		figures.Panels = append(figures.Panels, s.panel(q, noun))
	}
	var swatches []swatch
	for i, one := range s.series {
		swatches = append(swatches, swatch{shortenTo(one.name, 100), seriesColor(i)})
	}
	figures.Legend = legendFigure(swatches)
	return figures
}

func (s study) panel(q quantity, noun string) template.HTML {
	p := newPlot()
	var sizes, values []float64
	for _, one := range s.series {
		for _, at := range one.points {
			sizes, values = append(sizes, at.size), append(values, q.of(one, at))
			if q.ideal != nil {
				values = append(values, q.ideal(one, at), at.spread.Q1, at.spread.Q3)
			}
		}
	}
	sizeAxis(&p.X, sizes)
	p.X.Label.Text = noun + "s"
	if q.ideal != nil {
		logAxis(&p.Y, slices.Min(values), slices.Max(values), q.format)
	} else {
		linearAxis(&p.Y, 1.08*max(slices.Max(values), 1), 0.01, q.format)
	}
	rule(p)
	for i, one := range s.series {
		p.Add(one.line(q, seriesColor(i)))
	}
	pic := newPicture(pageWidth/2-gap, 270)
	pic.heading(q.title)
	p.Draw(pic.Canvas)
	return pic.markup(q.title)
}

func (s series) line(q quantity, hue color.Color) layer {
	return func(area draw.Canvas, x, y func(float64) vg.Length) {
		var measured, ideal []vg.Point
		for _, at := range s.points {
			measured = append(measured, vg.Point{X: x(at.size), Y: y(q.of(s, at))})
			if q.ideal != nil {
				ideal = append(ideal, vg.Point{X: x(at.size), Y: y(q.ideal(s, at))})
				area.StrokeLine2(stroke(hue, 1), x(at.size), y(at.spread.Q1), x(at.size), y(at.spread.Q3))
			}
		}
		area.StrokeLines(dashed(hue), ideal)
		area.StrokeLines(stroke(hue, 2), measured)
		for i, at := range s.points {
			area.DrawGlyphNoClip(draw.GlyphStyle{Color: hue, Radius: 4.5, Shape: draw.CircleGlyph{}}, measured[i])
			if at.oversubscribed {
				area.DrawGlyphNoClip(draw.GlyphStyle{Color: white, Radius: 3, Shape: draw.CircleGlyph{}}, measured[i])
			}
		}
	}
}
