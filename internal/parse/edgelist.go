package parse

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// The headers of the edge lists that this project writes. Below TabHeader nothing needs to be guessed.
const (
	CSVHeader = "source,target"
	TabHeader = "# source\ttarget"
)

// CheckOptions refuses values that no file could make sense of.
func CheckOptions(o format.Options) error {
	if o.Separator != "" {
		if _, err := separatorNamed(o.Separator); err != nil {
			return err
		}
	}
	if _, err := parseColumns(o.Columns); err != nil {
		return err
	}
	return source.CheckEncoding(o.Encoding)
}

// VertexList is the layout of a file with one id a line, such as LDBC's .v. Each id is given as a self-loop.
func VertexList() *Layout {
	return &Layout{Format: format.EdgeList, Table: Table{Separator: lines.Blanks, Width: 1, Integers: true, Chosen: true}}
}

var (
	snapDirection = regexp.MustCompile(`(?i)^#\s*((?:un)?directed)\b[^:]*\b(graph|network)\b`)
	snapEdges     = regexp.MustCompile(`(?i)^#\s*nodes:\s*\d+,?\s+edges:\s*(\d+)`)
	konectKind    = regexp.MustCompile(`(?i)^%\s*(sym|asym|bip)(\s|$)`)
)

// readComments takes what SNAP's and KONECT's leading comments declare, and returns those comments.
func (h *head) readComments(l *Layout) (comments []row, err error) {
	konect := -1
	for at, line := range lines.All(h.text) {
		if line = lines.Trim(line); len(line) == 0 {
			continue
		}
		if !lines.StartsComment(line) {
			if len(comments) > 0 || at > 512 || l.Offset > 0 {
				break
			}
			continue // A title may stand above the comments.
		}
		if m := snapDirection.FindSubmatch(line); m != nil && l.Direction == 0 {
			l.Direction = directionOf(m[1])
		} else if m := snapEdges.FindSubmatch(line); m != nil {
			l.Records, _ = number(m[1])
		} else if m := konectKind.FindSubmatch(line); m != nil && len(comments) == 0 {
			konect, l.Direction, l.Bipartite = at, Undirected, bytes.EqualFold(m[1], []byte("bip"))
			if bytes.EqualFold(m[1], []byte("asym")) {
				l.Direction = Directed
			}
			err = l.setKonectSize(at, nil)
		} else if size := counts(line[1:]); konect >= 0 && len(comments) == 1 && len(size) > 0 {
			err = l.setKonectSize(at, size)
		}
		if err != nil {
			return nil, err
		}
		comments = append(comments, row{offset: at, next: h.after(at), line: line})
	}
	l.Tuples = l.Records
	return comments, nil
}

// setKonectSize takes the line "EDGES LEFT RIGHT". The sides of a bipartite graph are numbered even without it.
func (l *Layout) setKonectSize(at int, size []int64) error {
	if len(size) > 0 {
		l.Records = size[0]
	}
	switch {
	case len(size) == 3 && l.Bipartite:
		return l.setSize(at, size[1], size[2])
	case len(size) == 3:
		return l.setSize(at, max(size[1], size[2]), max(size[1], size[2]))
	case l.Bipartite:
		return l.setSize(at, 0, 0)
	}
	return nil
}

func (h *head) edgeList(previous *Layout) (*Layout, error) {
	l := &Layout{Format: format.EdgeList}
	comments, err := h.readComments(l)
	if err != nil {
		return nil, err
	}
	if l.Numbered {
		if hasTableOptions(h.opts) {
			return nil, fmt.Errorf("is a KONECT file, whose layout --header, --separator and --columns cannot change")
		}
		return l, nil
	}
	if h.isOwnTable(comments) {
		l.Offset = comments[2].next
		l.Table = Table{Separator: '\t', To: 1, Width: 2, Strict: true, Integers: true, Chosen: true}
		return l, nil
	}
	t := &l.Table
	if t.Separator, l.Offset = h.declaredSeparator(); h.opts.Separator != "" {
		t.Separator, err = separatorNamed(h.opts.Separator)
	} else if t.Separator == 0 {
		t.Separator, err = h.findSeparator(0)
	}
	if err != nil {
		return nil, err
	}
	rows := h.sample(l.Offset, t.Separator)
	if len(rows) < maxTitleRows && !h.whole {
		return nil, ErrShortHead
	}
	if t.To = 1; len(rows) == 0 {
		return l, nil
	}
	return l, h.describeRows(l, rows, comments, previous)
}

// isOwnTable recognises the three comments above a converted graph, as long as its first row still has its tab.
func (h *head) isOwnTable(comments []row) bool {
	if len(comments) != 3 || string(comments[2].line) != TabHeader || !snapEdges.Match(comments[1].line) || hasTableOptions(h.opts) {
		return false
	}
	first := h.rows(comments[2].next, '\t', 1, false)
	return len(first) == 1 && len(first[0].fields) == 2
}

// describeRows finds the header, the columns and what is usual in a row.
func (h *head) describeRows(l *Layout, rows, comments []row, previous *Layout) error {
	t := &l.Table
	choice, err := parseColumns(h.opts.Columns)
	if err != nil {
		return err
	}
	inherits := previous != nil && previous.Table.Separator == t.Separator && previous.Table.Width > 0
	if inherits {
		p := previous.Table
		t.From, t.To, t.Type, t.Header, t.Unlike, t.Guarded = p.From, p.To, p.Type, p.Header, p.Unlike, p.Guarded
	}
	if t.Chosen = h.opts.Columns != ""; choice.numbers != nil {
		t.From, t.To = choice.numbers[0], choice.numbers[1]
	}
	commented := h.commentedHeader(comments, rows, t, choice)
	o, err := h.findOpening(rows, t, choice, commented != nil, inherits)
	if err != nil {
		return err
	}
	switch {
	case o.header != nil:
		l.Offset = o.header.next
		err = h.takeHeader(t, *o.header, o.body, choice)
	case commented != nil:
		l.Offset = commented.next
		err = h.takeHeader(t, *commented, o.body, choice)
	case choice.names != nil && !inherits:
		err = lines.Errorf(rows[0].offset, "no header has the columns %q and %q that --columns names", choice.names[0], choice.names[1])
	}
	if err != nil {
		return err
	}
	if len(o.titles) > 0 {
		l.Offset = max(l.Offset, o.titles[len(o.titles)-1].next)
		l.Notices = append(l.Notices, fmt.Sprintf("the title %s above its edges was skipped", lines.Show(o.titles[0].line)))
	}
	if o.doubt != "" {
		l.Notices = append(l.Notices, o.doubt)
	}
	return h.describeBody(l, o, o.header != nil || commented != nil || inherits)
}

// commentedHeader is a leading comment that names the columns, as SNAP's "# FromNodeId ToNodeId" does, or nil.
func (h *head) commentedHeader(comments, rows []row, t *Table, choice columnChoice) *row {
	for _, c := range slices.Backward(comments) {
		if c.offset > rows[0].offset || h.opts.Header == format.HeaderNo {
			continue
		}
		names := (&head{text: bytes.TrimLeft(c.line, "#% \t")}).rows(0, t.Separator, 1, false)
		if len(names) == 0 || len(names[0].fields) > widest(rows) {
			continue
		}
		c.fields = names[0].fields
		_, _, ok := namedColumns(c)
		if choice.names != nil {
			_, _, ok = choice.find(c)
		}
		if ok && len(c.fields) == widest(rows) || isPaired(c, t) {
			return &c
		}
	}
	return nil
}

// takeHeader finds the columns by their names.
func (h *head) takeHeader(t *Table, header row, body []row, choice columnChoice) error {
	if len(body) > 0 && widest(body) == len(header.fields)+1 && isCounter(body) && header.field(0) != "" {
		header.fields = slices.Insert(header.fields, 0, "") // R names no column for its row numbers.
	}
	from, to, named := namedColumns(header)
	switch {
	case choice.names != nil:
		if t.From, t.To, named = choice.find(header); !named {
			return lines.Errorf(header.offset, "the header %s lacks a column that --columns names", lines.Show(header.line))
		}
	case choice.numbers != nil:
	case named:
		t.From, t.To = from, to
	case len(header.fields) > 2:
		if t.From, t.To = 0, 1; header.fields[0] == "" {
			t.From, t.To = 1, 2
		}
		if isOther(header.field(t.From)) || isOther(header.field(t.To)) {
			return lines.Errorf(header.offset, "the header %s does not say which columns are the ends of an edge: "+
				"name them with --columns", lines.Show(header.line))
		}
	}
	t.Width = len(header.fields)
	t.Type = 1 + slices.IndexFunc(header.fields, func(name string) bool { return canonical(name) == "type" })
	if t.Type > 0 && !slices.ContainsFunc(body, func(r row) bool { return directionOf([]byte(r.field(t.Type-1))) != 0 }) {
		t.Type = 0
	}
	if t.Header = nil; !header.hasIntegers(0, 1) {
		t.Header = header.line
	}
	words, _ := aboveNumbers(header, body)
	t.Unlike = named || words || isPaired(header, t) || most(body, func(r row) bool { return r.hasIntegers(t.From, t.To) })
	t.Guarded = string(header.line) == CSVHeader
	return nil
}

func isOther(name string) bool {
	return name == "" || canonical(name) != "" && otherName.MatchString(canonical(name))
}

// isCounter reports whether the first column numbers the rows.
func isCounter(rows []row) bool {
	for i, r := range rows {
		if r.fields[0] != fmt.Sprint(i+1) {
			return false
		}
	}
	return len(rows) > 1
}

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
	first := body[0]
	if (len(first.fields) == 2 || len(first.fields) == 3 && first.fields[0] == first.fields[1]) && h.opts.Header == format.HeaderAuto {
		t.Counts = counts([]byte(strings.Join(first.fields, " ")))
	}
	odd := slices.IndexFunc(body, func(r row) bool { return len(r.fields) != len(first.fields) && len(r.fields) > 1 })
	switch {
	case len(body) > 2 && !slices.ContainsFunc(body, func(r row) bool { return r.fields[0] != "a" && r.fields[0] != "e" || !r.hasIntegers(1, 2) }):
		return lines.Errorf(first.offset, "%s looks like DIMACS without its problem line: use --columns 2,3 to read it as an edge list", lines.Show(first.line))
	case t.Integers && t.Width > 4 && odd >= 0 && !slices.ContainsFunc(body, func(r row) bool { return counts([]byte(strings.Join(r.fields, " "))) == nil }):
		return lines.Errorf(body[odd].offset, "the lines differ in length, as lists of neighbours do: "+
			"use --format metis, or --columns 1,2 to take one edge from each line")
	case odd < 0 && isAdjacencyMatrix(body):
		return lines.Errorf(first.offset, "the rows look like an adjacency matrix, which is read only as a Matrix Market array: "+
			"use --columns 1,2 if they are edges")
	case t.Integers && odd >= 0:
		l.Notices = append(l.Notices, "its lines differ in their number of fields, and the first two of each were read as an edge")
	case t.Width > 4, !t.Integers && t.Width > 2 && (!isNumber(first.field(2)) || isNumber(first.field(0)) != isNumber(first.field(1))):
		l.Notices = append(l.Notices, "it has no header, and its first two columns were read as the edges; --columns picks others")
	}
	return nil
}

// isAdjacencyMatrix reports whether rows of one width are a square of numbers with zeros on its diagonal, or of zeros and ones.
func isAdjacencyMatrix(rows []row) bool {
	width := len(rows[0].fields)
	if width < 3 || len(rows) != width && (len(rows) > width || width < 100) { // The sample may end before a large one does.
		return false
	}
	hollow, bits := true, true
	for i, r := range rows {
		for j, field := range r.fields {
			value, err := strconv.ParseFloat(field, 64)
			hollow, bits = hollow && (i != j || value == 0), bits && (value == 0 || value == 1)
			if err != nil || !hollow && !bits {
				return false
			}
		}
	}
	return true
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
