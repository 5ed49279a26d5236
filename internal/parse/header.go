package parse

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

const (
	// maxTitleRows is how many rows may stand above the first edge.
	maxTitleRows = 12
	// sampleColumns is how many columns are searched for the signs of a header.
	sampleColumns = 1000
)

// opening is how an edge list starts: some titles, perhaps a header, and the first edges.
type opening struct {
	titles []row
	header *row
	body   []row
	// doubt is a notice, if the choice was a guess.
	doubt string
}

func splitAt(rows []row, header int) opening {
	return opening{titles: rows[:header], header: &rows[header], body: rows[header+1:]}
}

// findOpening tells titles and a header from edges. t has the columns in which the ids are thought to be.
// commented says that the header stood in a comment, and inherits that an earlier part has settled the columns.
func (h *head) findOpening(rows []row, t *Table, choice columnChoice, commented, inherits bool) (opening, error) {
	known := commented || inherits
	titles := 0
	for titles < min(len(rows)-1, maxTitleRows) && len(rows[titles].fields) == 1 && !isNumber(rows[titles].fields[0]) {
		titles++
	}
	if h.opts.Header == format.HeaderNo {
		return opening{titles: rows[:titles], body: rows[titles:]}, nil
	}
	if choice.names != nil {
		for i, r := range rows[:min(len(rows), maxTitleRows)] {
			if _, _, ok := choice.find(r); ok {
				return splitAt(rows, i), nil
			}
		}
	}
	switch i := findNamedHeader(rows); {
	case i < 0, commented, i > 0 && inherits:
	case i == 0, h.opts.Header == format.HeaderYes, !h.anyRecurs(rows[:i], t):
		return splitAt(rows, i), nil
	case !h.anyRecurs(rows[i:i+1], t):
		return opening{}, headerOrEdge(rows[i])
	}
	first := slices.IndexFunc(rows, func(r row) bool { return r.hasIntegers(t.From, t.To) })
	if first > 0 && first <= maxTitleRows && !commented {
		if o, ok := h.aboveIntegers(rows, first, t); ok {
			return o, nil
		}
	}
	// Where an earlier part had a header, this one repeats it or has none.
	if h.opts.Header == format.HeaderYes && t.Header == nil || string(rows[titles].line) == string(t.Header) {
		return splitAt(rows, titles), nil
	}
	if known || first == 0 {
		return opening{body: rows}, nil
	}
	return h.aboveNames(rows, titles, t)
}

// aboveIntegers takes the rows before the first pair of integers for titles and a header, if the rest is integers too.
func (h *head) aboveIntegers(rows []row, first int, t *Table) (opening, bool) {
	if !most(rows[first:], func(r row) bool { return r.hasIntegers(t.From, t.To) }) || h.anyRecurs(rows[:first], t) {
		return opening{}, false
	}
	last := rows[first-1]
	switch from, to := last.field(t.From), last.field(t.To); {
	case len(last.fields) == 1 && isNumber(last.fields[0]), isInteger(from) && to == "":
		return opening{}, false // a malformed edge
	case headsRowNumbers(last, rows[first:]):
		return splitAt(rows, first-1), true
	case len(last.fields) == 1, t.Separator == lines.Blanks && len(last.fields) > widest(rows[first:]):
		return opening{titles: rows[:first], body: rows[first:]}, true
	case isNumber(from) || isNumber(to):
		return opening{}, false // an edge with one name
	}
	o := splitAt(rows, first-1)
	if !isPaired(last, t) && h.opts.Header == format.HeaderAuto {
		o.doubt = fmt.Sprintf("its row %s was taken for a header; --header no reads it as an edge", lines.Show(last.line))
	}
	return o, true
}

// headsRowNumbers recognises the header that pandas and R write: it leaves a column of row numbers unnamed, and gives the
// others words or the numbers from 0. Any other row with an empty first field is an edge that lacks an id.
func headsRowNumbers(r row, below []row) bool {
	for column, name := range r.fields {
		if isNumber(name) && name != strconv.Itoa(column-1) {
			return false
		}
	}
	return r.field(0) == "" && len(r.fields) > 2 && most(below, func(r row) bool { return isInteger(r.field(0)) })
}

func isPaired(r row, t *Table) bool {
	from, to := canonical(r.field(t.From)), canonical(r.field(t.To))
	m := paired.FindStringSubmatch(from + "," + to)
	return m != nil && m[1] == m[2]+m[3] || from == to && strings.HasSuffix(from, "id")
}

// aboveNames decides whether the first row with two fields is a header, where the ids are names and its words unknown.
func (h *head) aboveNames(rows []row, titles int, t *Table) (opening, error) {
	first, rest := rows[titles], rows[titles+1:]
	edges, header := opening{titles: rows[:titles], body: rows[titles:]}, splitAt(rows, titles)
	switch {
	case headsRowNumbers(first, rest), len(rest) == 0 && isPaired(first, t) && t.Separator != lines.Blanks:
		return header, nil
	case len(rest) == 0:
		return edges, nil
	}
	wordsAboveNumbers, numbersAboveNumbers := aboveNumbers(first, rest)
	_, _, qualified := qualifiedColumns(first)
	alike := slices.ContainsFunc(rest, func(r row) bool { return shape(r.field(t.From)) == shape(first.field(t.From)) })
	switch {
	case numbersAboveNumbers || isNumber(first.field(t.From)) || isNumber(first.field(t.To)) || h.anyRecurs(rows[titles:titles+1], t):
		return edges, nil
	case wordsAboveNumbers:
		header.doubt = fmt.Sprintf("its row %s was taken for a header; --header no reads it as an edge", lines.Show(first.line))
		return header, nil
	case alike && !isPaired(first, t):
		return edges, nil
	case !alike && (isPaired(first, t) || qualified):
		return header, nil
	case alike, t.Separator == lines.Blanks && !h.isSpreadsheet():
		edges.doubt = fmt.Sprintf("its first row, %s, was read as an edge; --header yes skips it", lines.Show(first.line))
		return edges, nil
	}
	return opening{}, headerOrEdge(first)
}

func headerOrEdge(r row) error {
	return lines.Errorf(r.offset, "%s may be a header or an edge: say which with --header yes or --header no", lines.Show(r.line))
}

// aboveNumbers tells what a row has in the columns that hold only numbers below it.
func aboveNumbers(r row, below []row) (words, numbers bool) {
	for column, name := range r.fields[:min(len(r.fields), sampleColumns)] {
		if name != "" && !slices.ContainsFunc(below, func(r row) bool { return !isNumber(r.field(column)) }) {
			words, numbers = words || !isNumber(name), numbers || isNumber(name)
		}
	}
	return words, numbers
}

var digitRun = regexp.MustCompile(`[0-9]+`)

// shape is the same for names that differ only in their numbers, and for all single letters.
func shape(name string) string {
	if len(name) == 1 {
		return ""
	}
	return digitRun.ReplaceAllString(name, "0")
}

// anyRecurs reports whether a name in the id columns of the first rows is an id further down, and so is a vertex.
func (h *head) anyRecurs(first []row, t *Table) bool {
	var names []string
	for _, r := range first {
		for _, name := range []string{r.field(t.From), r.field(t.To)} {
			if len(r.fields) > 1 && name != "" && !isNumber(name) && strings.Contains(string(h.text[r.next:]), strings.Split(name, `"`)[0]) {
				names = append(names, name)
			}
		}
	}
	last := first[len(first)-1]
	isVertex := func(r row) bool {
		return string(r.line) != string(last.line) && (slices.Contains(names, r.field(t.From)) || slices.Contains(names, r.field(t.To)))
	}
	return len(names) > 0 && (slices.ContainsFunc(h.rows(last.next, t.Separator, sampleRows, true), isVertex) ||
		slices.ContainsFunc(h.rows(last.next, t.Separator, math.MaxInt, true), isVertex))
}
