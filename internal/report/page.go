package report

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"al.essio.dev/pkg/shellescape"
)

//go:embed pages
var pageFiles embed.FS

// writePage fills in one of the pages. Only what [picture.markup] made goes in as markup; all else stays text.
func writePage[T comparisonPage | scalingPage](w io.Writer, name string, content T) error {
	funcs := template.FuncMap{"counted": counted, "join": strings.Join, "quoted": shellescape.QuoteCommand}
	pages, err := template.New(name).Funcs(funcs).ParseFS(pageFiles, "pages/*")
	if err != nil {
		return err
	}
	return pages.Execute(w, content)
}

type comparisonPage struct {
	*Comparison
	Summary, TracedRoot       string
	Findings, Cautions, Key   []string
	Table, Options            Table
	Balance                   []string
	Depth, LevelsPerSpan      int
	Communicates, GroupsRanks bool

	Speed, Bytes, Split, Frontier, BytesLegend template.HTML
	LevelBytes, Traffic, Matrix                []template.HTML
}

// WritePage writes the comparison as an HTML page that needs no other file.
func (c *Comparison) WritePage(w io.Writer) error {
	baseline := c.named(c.Baseline)
	page := comparisonPage{
		Comparison: c, Summary: c.summary(), TracedRoot: c.Roots[c.Traced],
		Findings: c.findings(), Cautions: c.cautions(), Key: c.key(), Table: c.Table(), Options: c.options(),
		Depth: len(baseline.Levels), LevelsPerSpan: levelsPerSpan(len(baseline.Levels)),
		Communicates: c.mostBytes() > 0, GroupsRanks: baseline.Traffic.Side < c.Ranks,
		Speed: c.speedFigure(), Split: c.splitFigure(), Frontier: c.frontierFigure(), Matrix: c.matrixFigures(),
	}
	if page.Communicates {
		page.Bytes, page.BytesLegend = c.bytesFigure(), legendFigure(byteSwatches)
		page.LevelBytes, page.Traffic = c.levelBytesFigures(), c.trafficFigures()
	}
	for _, m := range c.Matrices {
		if total, most := m.load(); c.Ranks > 1 && total > 0 {
			page.Balance = append(page.Balance, fmt.Sprintf("In the %s layout the fullest rank holds %s the mean.",
				m.Layout, times(float64(most)*float64(c.Ranks)/float64(total))))
		}
	}
	return writePage(w, "comparison.html", page)
}

var methods = map[string]string{
	"auto":       "frontiers and batches of claims put into the peers' windows; in 1d, hubs spread",
	"fetch-or":   "remote fetch-or on the visited bitmap; the winner puts the parent",
	"accumulate": "OR and MAX accumulates, with no reply",
	"put":        "frontiers put into the peers' windows; in 1d, nothing else",
	"packed":     "edges packed by destination, streamed while the threads work",
	"alltoallv":  "(vertex, parent) pairs by Alltoallv",
	"allgather":  "frontier bitmaps by Allgatherv, or Alltoallv when pruned",
	"serial":     "a queue on one rank",
}

// options spells out what each name stands for.
func (c *Comparison) options() Table {
	t := Table{Columns: []Column{{Heading: "variant"}, {Heading: "method"}, {Heading: "grid"}, {Heading: "codec"}, {Heading: "pruned"}, {Heading: "direction"}}}
	for _, v := range c.Variants {
		pruned := map[bool]string{true: "yes", false: "no"}[v.Prune]
		row := []string{v.Name, methods[v.Variant], v.Grid, v.Codec, pruned, v.Direction}
		if v.Variant == "packed" || v.Kind == Serial { // they share no frontier
			row[3], row[4] = "-", "-"
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
