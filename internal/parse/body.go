package parse

import (
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// describeBody notes what the first edges have in common, so that a line which differs is not misread.
func (h *head) describeBody(l *Layout, o opening, hasHeader bool) error {
	t, body := &l.Table, o.body
	if len(body) == 0 {
		return nil
	}
	t.Integers = most(body, func(r row) bool { return r.hasIntegers(t.From, t.To) })
	if !t.Integers && !hasHeader && len(o.titles) == 0 {
		l.Offset = max(l.Offset, h.afterRemarks(l.Offset))
	}
	spansHeader := o.header != nil && t.Separator != lines.Blanks
	if !spansHeader {
		t.Width = max(usualWidth(body, t), t.From+1, t.To+1)
	}
	t.Strict = !t.Chosen && (t.Width == 2 || !t.Integers)
	if t.Chosen || hasHeader {
		return nil
	}
	if err := refuseLookalike(body); err != nil {
		return err
	}
	first := body[0]
	if (len(first.fields) == 2 || len(first.fields) == 3 && first.fields[0] == first.fields[1]) && h.opts.Header == format.HeaderAuto {
		t.Counts = counts([]byte(strings.Join(first.fields, " ")))
	}
	odd := slices.IndexFunc(body, func(r row) bool { return len(r.fields) != len(first.fields) && len(r.fields) > 1 })
	switch {
	case t.Integers && t.Width > 4 && odd >= 0 && !slices.ContainsFunc(body, func(r row) bool { return counts([]byte(strings.Join(r.fields, " "))) == nil }):
		return lines.Errorf(body[odd].offset, "the lines differ in length, as lists of neighbours do: "+
			"use --format metis, or --columns 1,2 to take one edge from each line")
	case t.Integers && odd >= 0:
		l.Notices = append(l.Notices, "its lines differ in their number of fields, and the first two of each were read as an edge")
	case t.Width > 4, !t.Integers && t.Width > 2 && (!isNumber(first.field(2)) || isNumber(first.field(0)) != isNumber(first.field(1))):
		l.Notices = append(l.Notices, "it has no header, and its first two columns were read as the edges; --columns picks others")
	}
	return nil
}

// usualWidth is the commonest number of fields, or more where further numbers follow the ids.
func usualWidth(body []row, t *Table) (width int) {
	frequency := map[int]int{}
	usual := len(body[0].fields)
	for _, r := range body {
		n := len(r.fields)
		if frequency[n]++; frequency[n] > frequency[usual] {
			usual = n
		}
		if t.Integers || n > 2 && !slices.ContainsFunc(r.fields[2:], func(f string) bool { return !isNumber(f) }) {
			width = max(width, n)
		}
	}
	return max(width, usual)
}

// afterRemarks is the end of the leading lines that are comments beyond doubt.
func (h *head) afterRemarks(offset int) int {
	for offset < len(h.text) {
		line := lines.Trim(h.text[offset:lines.End(h.text, offset)])
		if len(line) > 0 && (!lines.StartsComment(line) || isTight(line)) {
			break
		}
		offset = h.after(offset)
	}
	return offset
}
