package parse

import (
	"bytes"
	"fmt"
	"slices"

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
	if h.opts.Columns == "" && findNamedHeader(rows) < 0 && isAdjacencyMatrix(rows) {
		return nil, lines.Errorf(rows[0].offset, "the rows look like an adjacency matrix, which is read only as a Matrix Market array: "+
			"use --columns 1,2 if they are edges")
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
		err = h.takeHeader(l, *o.header, o.body, choice)
	case commented != nil:
		l.Offset = commented.next
		err = h.takeHeader(l, *commented, o.body, choice)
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
func (h *head) takeHeader(l *Layout, header row, body []row, choice columnChoice) error {
	t := &l.Table
	if len(body) > 0 && widest(body) == len(header.fields)+1 && isCounter(body) && header.field(0) != "" {
		header.fields = slices.Insert(header.fields, 0, "") // R names no column for its row numbers.
	}
	from, to, named := namedColumns(header)
	if !named {
		from, to, named = qualifiedColumns(header)
	}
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
		laterPair := func(r row) bool { return !r.alike(t.From, t.To) && r.alike(t.To, t.To+1) }
		if isOther(header.field(t.From)) || isOther(header.field(t.To)) || most(body, laterPair) {
			return lines.Errorf(header.offset, "the header %s does not say which columns are the ends of an edge: "+
				"name them with --columns", lines.Show(header.line))
		}
		if !isPaired(header, t) && len(header.fields) > t.To+1 {
			l.Notices = append(l.Notices, fmt.Sprintf("its columns %.40q and %.40q were read as the edges; --columns picks others",
				header.fields[t.From], header.fields[t.To]))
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
