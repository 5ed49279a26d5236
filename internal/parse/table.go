package parse

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// Table describes the rows of an edge list.
type Table struct {
	Separator byte
	// From and To are the columns of the two ends, from 0. In a list of vertices they are the same.
	From, To int
	// Type is the column, from 1, in which each row says Directed or Undirected, or 0.
	Type int
	// Width is the usual number of fields, and Strict says that a row with more is a fault.
	Width  int
	Strict bool
	// Header is the line of the header. Where joined files repeat it, it is skipped if it is Unlike any edge.
	Header []byte
	Unlike bool
	// Integers says that the ids near the start are integers, and Chosen that the user picked the columns.
	Integers, Chosen bool
	// Guarded says that quoted names are guarded against spreadsheets, as in the CSV that convert writes.
	Guarded bool
	// Counts is the first row, if it could be the numbers of vertices and edges instead of an edge.
	Counts []int64
}

// parseTable gives each row's two ids as tokens.
func (p *Parser) parseTable(t *Table, text []byte) (err error) {
	plain := newPlainLines(t.Separator, 0, ids.FirstEntry, ids.FirstEntry)
	plain.more = !t.Strict
	usePlain := t.Integers && t.From == 0 && t.To == 1 && t.Type == 0
	p.splitter.Separator = t.Separator
	for at := 0; at < len(text) && err == nil; {
		if usePlain {
			p.Edges.Low, at = plain.read(p.Edges.Low, text, at)
		}
		at, err = p.parseRow(t, text, at)
	}
	return err
}

func (p *Parser) parseRow(t *Table, text []byte, at int) (next int, err error) {
	end := lines.End(text, at)
	line := lines.Trim(text[at:end])
	repeats := len(t.Header) > 0 && bytes.Equal(line, t.Header)
	if repeats && !t.Unlike {
		p.remark(remarkHeader, at, "%s repeats the header, and was read as an edge; name joined files one by one instead", line)
	}
	switch {
	case isFiller(line), repeats && t.Unlike:
		return lines.After(text, end), nil
	case lines.StartsComment(line) && !failedCell.Match(line):
		if t.Integers || !p.isHashRow(t, at, line) {
			return lines.After(text, end), nil
		}
		next = lines.After(text, end)
	default:
		if next, err = p.splitter.Split(text, at); err != nil || len(p.splitter.Fields) == 0 {
			return next, err
		}
		// Many programs write tabs and pipes without quoting, so there two stray quotes could swallow the rows between them.
		if next > lines.After(text, end) && t.Separator != ',' && t.Separator != ';' {
			p.remark(remarkSpan, at, "%s has a quoted field that goes on over the next lines, which were not read as edges", line)
		}
	}
	fields := withoutTrailer(p.splitter.Fields, t.Separator)
	if len(fields) <= max(t.From, t.To) {
		return 0, lines.Errorf(at, "expected ids in columns %d and %d, separated by %s, found %s; --separator, --columns and --header change that",
			t.From+1, t.To+1, separatorName(t.Separator), lines.Show(line))
	}
	if t.Strict && len(fields) > t.Width {
		return 0, lines.Errorf(at, "%s has %d fields where other rows have %d: quote names that hold the separator, "+
			"or use --separator, or --columns %d,%d to ignore the rest", lines.Show(line), len(fields), t.Width, t.From+1, t.To+1)
	}
	for _, column := range [...]int{t.From, t.To} {
		if err := p.addEnd(t, at, fields[column]); err != nil {
			return 0, err
		}
	}
	if t.Type > 0 && t.Type <= len(fields) {
		p.countType(fields[t.Type-1].Text)
	}
	return next, nil
}

var rowCount = regexp.MustCompile(`^\(\d+ rows?\)$`)

// isFiller is true of a blank line, and of the rules and the count of rows that database clients print.
func isFiller(line []byte) bool {
	if len(line) == 0 {
		return true
	}
	switch line[0] {
	case '-', '+', '|':
		return bytes.Contains(line, []byte("---")) && len(bytes.Trim(line, "-+|: \t")) == 0
	case '(':
		return rowCount.Match(line)
	}
	return false
}

// withoutTrailer cuts off a comment, or NetworkX's attributes, after two blank-separated ids.
func withoutTrailer(fields []lines.Field, separator byte) []lines.Field {
	for i := 2; i < len(fields) && separator == lines.Blanks; i++ {
		if f := fields[i]; !f.Quoted && (lines.StartsComment(f.Text) || f.Text[0] == '{') {
			return fields[:i]
		}
	}
	return fields
}

// isTight reports whether a line's # or % is directly followed by a word, as in a hashtag.
func isTight(line []byte) bool { return len(line) > 1 && !strings.ContainsRune(" \t#%", rune(line[1])) }

// isHashRow decides whether a line that starts with # or %, in a file of names, is a row. If so it leaves it split.
func (p *Parser) isHashRow(t *Table, at int, line []byte) bool {
	if _, err := p.splitter.Split(line, 0); err != nil {
		return false
	}
	width := len(withoutTrailer(p.splitter.Fields, t.Separator))
	if width <= max(t.From, t.To) || width != t.Width && (t.Separator == lines.Blanks || width > t.Width) {
		return false
	}
	if isTight(line) {
		p.remark(remarkHash, at, "%s was read as an edge; among names, a comment needs a blank after its mark", line)
	} else if t.Separator != lines.Blanks {
		p.remark(remarkHash, at, "%s was skipped as a comment; if it is an edge, quote its first name", line)
	}
	return isTight(line)
}

func (p *Parser) remark(kind, offset int, format string, subject []byte) {
	if p.Remarks[kind].Text == "" {
		p.Remarks[kind] = Remark{offset, fmt.Sprintf(format, lines.Show(subject))}
	}
}

var (
	// notIDs are what tables of integers have for a missing value, or in a last row of sums.
	notIDs = []string{"na", "n/a", "<na>", "nan", "inf", "infinity", "null", "none", `\n`, "-", "?", "total", "total:", "totals", "grand total", "sum"}
	// failedCell matches what a spreadsheet saves for a formula that failed.
	failedCell = regexp.MustCompile(`^#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|SPILL|VALUE)!)([\t,;|]|$)`)
	// rounded matches what a spreadsheet makes of a long integer.
	rounded = regexp.MustCompile(`^-?\d([.,]\d{1,5})?E\+\d\d$`)
)

func (p *Parser) addEnd(t *Table, at int, field lines.Field) error {
	id := field.Text
	if t.Guarded && field.Quoted {
		id = lines.Unguard(id)
	}
	if err := ids.Check(id); err != nil {
		return lines.Errorf(at, "the id %s %w", lines.Show(id), err)
	}
	if !t.Chosen && !ids.IsInteger(id) {
		switch {
		case len(id) > 4 && id[len(id)-3] == '+' && rounded.Match(id):
			return lines.Errorf(at, "the id %s looks rounded by a spreadsheet, which merges vertices: export the ids as text, "+
				"or use --columns %d,%d to take it as a name", lines.Show(id), t.From+1, t.To+1)
		case id[0] == '#' && failedCell.Match(id):
			return lines.Errorf(at, "%s is a spreadsheet's error and no id: remove the line, "+
				"or use --columns %d,%d to take it as a name", lines.Show(id), t.From+1, t.To+1)
		case t.Integers && len(id) < 12 && slices.Contains(notIDs, strings.ToLower(string(id))):
			return lines.Errorf(at, "%s is not an integer like the other ids: remove the line, "+
				"or use --columns %d,%d to take it as a name", lines.Show(id), t.From+1, t.To+1)
		case t.Integers:
			p.remark(remarkName, at, "the id %s is not an integer like the others, so all ids were read as names", id)
		}
	}
	if p.Table.Full() {
		return lines.Errorf(at, "one thread has met more than the limit of 2^31 different ids: use more ranks or threads")
	}
	p.Edges.Low = p.Table.Append(p.Edges.Low, id)
	return nil
}

func (p *Parser) countType(text []byte) {
	switch directionOf(text) {
	case Directed:
		p.Tally[directedRows]++
	case Undirected:
		p.Tally[undirectedRows]++
	}
}

func directionOf(word []byte) Direction {
	switch {
	case bytes.EqualFold(word, []byte("directed")):
		return Directed
	case bytes.EqualFold(word, []byte("undirected")):
		return Undirected
	}
	return 0
}
