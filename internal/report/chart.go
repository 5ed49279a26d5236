package report

import (
	"fmt"
	"html"
	"html/template"
	"image/color"
	"regexp"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Lengths are CSS pixels.
const (
	pageWidth  vg.Length = 960
	textSize   vg.Length = 12.5
	lineHeight vg.Length = 20
	gap        vg.Length = 8
)

// The colours are Okabe and Ito's, which readers with any common colour blindness can tell apart.
var (
	blue       = rgb(0x0072b2)
	orange     = rgb(0xe69f00)
	green      = rgb(0x009e73)
	vermillion = rgb(0xd55e00)
	purple     = rgb(0xcc79a7)
	sky        = rgb(0x56b4e9)

	ink   = rgb(0x1d2430)
	slate = rgb(0x5d6673)
	grey  = rgb(0xb4bac2)
	faint = rgb(0xe6e8ec)
	white = rgb(0xffffff)
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func lettering(c color.Color, x text.XAlignment) text.Style {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize}
	return text.Style{Color: c, Font: sans, XAlign: x, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

func stroke(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

func dashed(c color.Color) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 1, Dashes: []vg.Length{4, 3}}
}

func fillBox(c draw.Canvas, fill color.Color, x0, y0, x1, y1 vg.Length) {
	c.FillPolygon(fill, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}})
}

// picture is a figure's drawing area.
type picture struct {
	draw.Canvas
	svg *measuredSVG
}

// measuredSVG notes the width that each label was laid out for.
type measuredSVG struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *measuredSVG) FillString(face font.Face, at vg.Point, label string) {
	c.widths = append(c.widths, face.Width(label))
	c.Canvas.FillString(face, at, label)
}

// holdWidths makes each label in body keep its width, in whichever font the reader has.
func (c *measuredSVG) holdWidths(body string) string {
	parts := strings.Split(body, "<text ")
	for i, width := range c.widths {
		parts[i+1] = fmt.Sprintf(`<text textLength="%.1f" lengthAdjust="spacingAndGlyphs" %s`, width, parts[i+1])
	}
	return strings.Join(parts, "")
}

func newPicture(width, height vg.Length) *picture {
	svg := &measuredSVG{Canvas: vgsvg.New(width, height)}
	p := &picture{draw.New(svg), svg}
	fillBox(p.Canvas, white, 0, 0, width, height)
	p.Canvas = draw.Crop(p.Canvas, 2, -2, 2, -2)
	return p
}

// takeLine returns the middle of the left end of a line at the top, which it takes from the drawing area.
func (p *picture) takeLine() vg.Point {
	p.Max.Y -= lineHeight
	return vg.Point{X: p.Min.X, Y: p.Max.Y + lineHeight/2}
}

// heading writes a line in bold, in smaller letters if it would not fit.
func (p *picture) heading(words string) {
	style := lettering(ink, text.XLeft)
	style.Font.Weight = xfont.WeightBold
	style.Font.Size *= min(1, (p.Size().X-gap)/style.Width(words))
	p.FillText(style, p.takeLine(), words)
}

type swatch struct {
	label string
	color color.Color
}

const swatchSide = 11

func (s swatch) width() vg.Length {
	return swatchSide + lettering(ink, text.XLeft).Width(s.label) + 3*gap
}

func (p *picture) legend(swatches []swatch) {
	const side = swatchSide
	at, style := p.takeLine(), lettering(ink, text.XLeft)
	for _, s := range swatches {
		fillBox(p.Canvas, s.color, at.X, at.Y-side/2, at.X+side, at.Y+side/2)
		p.FillText(style, vg.Point{X: at.X + side + gap/2, Y: at.Y}, s.label)
		at.X += s.width()
	}
	p.Max.Y -= gap / 2
}

// legendFigure is a legend that several panels share.
func legendFigure(swatches []swatch) template.HTML {
	var lines [][]swatch
	used := pageWidth
	for _, s := range swatches {
		if used += s.width(); used > pageWidth {
			lines, used = append(lines, nil), s.width()
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], s)
	}
	pic := newPicture(pageWidth, vg.Length(len(lines))*(lineHeight+gap/2))
	for _, line := range lines {
		pic.legend(line)
	}
	return pic.markup("Legend")
}

// fontNames matches what vgsvg writes for the font, which a reader may not have.
var fontNames = regexp.MustCompile(`\n\tstyle="font-family:[^;]*;font-variant:[^;]*;`)

// markup returns the picture as an svg element, which is also a whole SVG file. vgsvg has escaped its text.
func (p *picture) markup(description string) template.HTML {
	var file strings.Builder
	_, _ = p.svg.WriteTo(&file) // a Builder does not fail
	_, body, _ := strings.Cut(file.String(), `xlink">`)
	body = fontNames.ReplaceAllLiteralString(p.svg.holdWidths(body), ` style="`)
	body = strings.ReplaceAll(body, `xlink:href="data:image/jpg;`, `href="data:image/png;`) // vgsvg mislabels its PNGs
	width, height := p.svg.Size()
	return template.HTML(fmt.Sprintf(`<svg role="img" aria-label="%s" width="%.0f" height="%.0f" viewBox="0 0 %.0[2]f %.0[3]f"`+ //nolint:gosec // escaped
		` font-family="Liberation Sans,Arial,Helvetica,sans-serif" xmlns="http://www.w3.org/2000/svg">%s`,
		html.EscapeString(description), width, height, body))
}

// layer is a function as a [plot.Plotter].
type layer func(c draw.Canvas, x, y func(float64) vg.Length)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	l(c, x, y)
}

func newPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans := lettering(slate, 0).Font
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color, axis.Label.Padding = sans, slate, gap/2
		axis.Tick.Label.Font, axis.Tick.Label.Color = font.From(sans, textSize-1), slate
		axis.LineStyle, axis.Tick.LineStyle, axis.Tick.Length, axis.Padding = stroke(grey, 1), stroke(grey, 1), 4, 0
	}
	return p
}

// rule draws a faint line across the plot at each tick of its vertical axis.
func rule(p *plot.Plot) {
	p.Add(layer(func(c draw.Canvas, _, y func(float64) vg.Length) {
		for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
			c.StrokeLine2(stroke(faint, 1), c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
		}
	}))
}
