package parse

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// ResultLayout describes a file with the result of a search.
type ResultLayout struct {
	// Offset is where its rows start.
	Offset    int
	Separator byte
	// The columns, from 0. Level or Parent is -1 if the file has none.
	Vertex, Level, Parent int
}

// ResultRow is one vertex of a result.
type ResultRow struct {
	Offset int
	// Parent is empty if the row gives none.
	Vertex, Parent string
	// Level is -1 for an unreached vertex, and where the file has no levels.
	Level int64
}

var (
	vertexName = regexp.MustCompile(`^(vertex|node|v|id|name|vid)(id)?$`)
	levelName  = regexp.MustCompile(`^(bfs)?(levels?|depth|distances?|dist|hops)$`)
	parentName = regexp.MustCompile(`^(parents?|pred|predecessors?)(id)?$`)
)

// RecognizeResult finds the columns by a header's names. Without one they are vertex, level and perhaps parent.
func RecognizeResult(f *source.File) (ResultLayout, error) {
	if f.Binary {
		return ResultLayout{}, errors.New("is not text, so it is no result file")
	}
	h := &head{text: f.Head, whole: f.Whole}
	if !f.Whole {
		h.text = h.text[:lines.Whole(h.text)]
	}
	var unnamed *ResultLayout
	seen := 0
	for at, line := range lines.All(h.text) {
		line = lines.Trim(line)
		if len(line) > 0 && !lines.StartsComment(line) {
			seen++
		}
		for _, s := range separators {
			rows := (&head{text: bytes.TrimLeft(line, "#%")}).rows(0, s.char, 1, false)
			if len(rows) == 0 || len(rows[0].fields) < 2 {
				continue
			}
			if l, ok := namedResult(rows[0], s.char); ok {
				l.Offset = h.after(at)
				return l, nil
			}
			if _, ok := levelOf([]byte(rows[0].fields[1])); ok && unnamed == nil && len(rows[0].fields) <= 3 && !lines.StartsComment(line) {
				unnamed = &ResultLayout{Separator: s.char, Level: 1, Parent: -1}
			}
		}
		if seen > maxTitleRows || unnamed != nil {
			break
		}
	}
	if unnamed == nil {
		return ResultLayout{}, errors.New(`is no result of a search: expected the header "vertex level parent", or a vertex and its level on each line`)
	}
	if widest(h.rows(0, unnamed.Separator, math.MaxInt, false)) > 2 {
		unnamed.Parent = 2
	}
	return *unnamed, nil
}

func namedResult(r row, separator byte) (ResultLayout, bool) {
	find := func(pattern *regexp.Regexp) int {
		return slices.IndexFunc(r.fields, func(f string) bool { return pattern.MatchString(canonical(f)) })
	}
	l := ResultLayout{Separator: separator, Vertex: find(vertexName), Level: find(levelName), Parent: find(parentName)}
	return l, l.Vertex >= 0 && max(l.Level, l.Parent) >= 0
}

// AppendRows appends the rows in a block. An error is a [lines.Error].
func (l *ResultLayout) AppendRows(rows []ResultRow, text []byte) ([]ResultRow, error) {
	s := lines.Splitter{Separator: l.Separator}
	for at := 0; at < len(text); {
		end := lines.End(text, at)
		line := lines.Trim(text[at:end])
		var err error
		if _, err = s.Split(text[:end], at); err == nil && len(s.Fields) > 0 {
			var r ResultRow
			if r, err = l.row(at, line, s.Fields); err == nil && (!lines.StartsComment(line) || isTight(line) || l.Separator != lines.Blanks) {
				rows = append(rows, r)
			}
		}
		if err != nil && !lines.StartsComment(line) { // A line that starts like a comment is one unless it is a row.
			return nil, err
		}
		at = lines.After(text, end)
	}
	return rows, nil
}

func (l *ResultLayout) row(at int, line []byte, fields []lines.Field) (ResultRow, error) {
	field := func(column int) []byte {
		switch {
		case column < 0 || column >= len(fields):
			return nil
		case fields[column].Quoted && l.Separator == ',':
			return lines.Unguard(fields[column].Text)
		}
		return fields[column].Text
	}
	r := ResultRow{Offset: at, Vertex: string(field(l.Vertex)), Parent: string(field(l.Parent)), Level: -1}
	ok := r.Vertex != "" && (len(fields) > 1 || bytes.IndexByte(line, l.Separator) >= 0 || l.Level < 0 && !lines.StartsComment(line))
	if ok && l.Level >= 0 {
		r.Level, ok = levelOf(field(l.Level))
	}
	if !ok {
		return r, lines.Errorf(at, "expected a vertex and its level or parent, separated by %s, found %s", separatorName(l.Separator), lines.Show(line))
	}
	if !utf8.ValidString(r.Vertex) || !utf8.ValidString(r.Parent) {
		return r, lines.Errorf(at, "%s is not valid text: save the result as UTF-8", lines.Show(line))
	}
	return r, nil
}

// IsNothing reports whether text is one of the ways in which programs write "not reached".
func IsNothing(text string) bool {
	switch strings.ToLower(text) {
	case "", "-1", "-1.0", "-9999", "inf", "infinity", "na", "n/a", "nan", "null", "none", "-",
		"2147483647", "4294967295", "9223372036854775807", "18446744073709551615":
		return true
	}
	return false
}

func levelOf(text []byte) (level int64, ok bool) {
	if level, ok = number(bytes.TrimSuffix(text, []byte(".0"))); ok && level < math.MaxInt32 {
		return level, true
	}
	if IsNothing(string(text)) {
		return -1, true
	}
	level, err := strconv.ParseInt(string(text), 10, 64)
	return level, err == nil && level >= 0
}
