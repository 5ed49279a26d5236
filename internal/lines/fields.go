package lines

import (
	"bytes"
	"errors"
	"strconv"
	"strings"
)

// Blanks as a separator stands for any run of spaces and tabs.
const Blanks = ' '

// MaxFields is the most fields that a row may have, four times the columns of a spreadsheet.
const MaxFields = 1 << 16

// ErrOpenQuote reports text that ends inside a quoted field.
var ErrOpenQuote = errors.New("a quoted field starts here and is never closed")

// Field is one cell of a row, without its quotes or the blanks around it.
type Field struct {
	Text   []byte
	Quoted bool
}

// Splitter cuts rows into fields. One goroutine uses it at a time.
//
// A field is quoted if it starts with a double quote and the closing quote is followed by a separator or the end of the
// line; a doubled quote inside stands for one. Any other quote is an ordinary character. Unless the separator is
// Blanks, a quoted field may hold line breaks.
type Splitter struct {
	Separator byte
	// Fields is the last row, without empty fields at its end. It is valid until the next call of Split.
	Fields []Field

	unescaped []byte
}

// Split reads the row that starts at text[start], and returns the start of the next.
func (s *Splitter) Split(text []byte, start int) (next int, err error) {
	s.Fields, s.unescaped = s.Fields[:0], s.unescaped[:0]
	end := End(text, start)
	for at := s.skipBlanks(text, start); at < end; at = s.skipBlanks(text, at) {
		if len(s.Fields) == MaxFields {
			return 0, Errorf(start, "the row has more than the limit of %d fields", MaxFields)
		}
		stop, quoted := 0, false
		if text[at] == '"' {
			if stop, quoted, err = s.quoted(text, at, end); err != nil {
				return 0, &Error{at, err}
			}
		}
		if !quoted {
			stop = s.bare(text[:end], at)
		} else if stop > end {
			end = End(text, stop)
		}
		if at = stop; at < end && s.Separator != Blanks {
			at++
		}
	}
	for n := len(s.Fields); n > 0 && len(s.Fields[n-1].Text) == 0; n-- {
		s.Fields = s.Fields[:n-1]
	}
	return After(text, end), nil
}

func (s *Splitter) skipBlanks(text []byte, at int) int {
	for at < len(text) && isBlank(text[at]) && (text[at] != s.Separator || s.Separator == Blanks) {
		at++
	}
	return at
}

func (s *Splitter) bare(line []byte, at int) (stop int) {
	other := s.Separator
	if other == Blanks {
		other = '\t'
	}
	for stop = at; stop < len(line) && line[stop] != s.Separator && line[stop] != other; {
		stop++
	}
	if text := Trim(line[at:stop]); len(text) > 0 || s.Separator != Blanks {
		s.Fields = append(s.Fields, Field{Text: text})
	}
	return stop
}

// quoted takes the field that starts with a quote at text[open], if it is a quoted one. The line ends at end.
func (s *Splitter) quoted(text []byte, open, end int) (stop int, ok bool, err error) {
	if s.Separator == Blanks {
		text = text[:end]
	}
	closing, escapes := closingQuote(text, open)
	if closing < 0 {
		if s.Separator == Blanks {
			return 0, false, nil
		}
		return 0, false, ErrOpenQuote
	}
	stop = closing + 1
	if s.Separator != Blanks {
		stop = s.skipBlanks(text, stop)
	}
	if stop < len(text) && text[stop] != s.Separator && !isBlank(text[stop]) && text[stop] != '\n' && text[stop] != '\r' {
		if closing > end {
			return 0, false, errors.New("a quoted field starts here and is not closed at the end of a field")
		}
		return 0, false, nil
	}
	content := text[open+1 : closing]
	if escapes {
		start := len(s.unescaped)
		for i := 0; i < len(content); i++ {
			if s.unescaped = append(s.unescaped, content[i]); content[i] == '"' {
				i++
			}
		}
		content = s.unescaped[start:]
	}
	s.Fields = append(s.Fields, Field{content, true})
	return stop, true, nil
}

// closingQuote finds the first quote after text[open] that is not doubled, or -1.
func closingQuote(text []byte, open int) (at int, escapes bool) {
	for at = open + 1; ; at, escapes = at+2, true {
		i := bytes.IndexByte(text[at:], '"')
		if i < 0 {
			return -1, escapes
		}
		if at += i; at+1 == len(text) || text[at+1] != '"' {
			return at, escapes
		}
	}
}

// StartsComment reports whether a trimmed line starts as comments do.
func StartsComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

// WholeRows is like [Whole], but does not take a line break in a quoted field for the end of a row.
func WholeRows(text []byte, separator byte) int {
	text = text[:Whole(text)]
	if separator == Blanks || bytes.IndexByte(text, '"') < 0 {
		return len(text)
	}
	s := Splitter{Separator: separator}
	for at := 0; at < len(text); {
		end := End(text, at)
		next := After(text, end)
		if line := text[at:end]; bytes.IndexByte(line, '"') >= 0 && !StartsComment(Trim(line)) {
			var err error
			if next, err = s.Split(text, at); errors.Is(err, ErrOpenQuote) {
				return at
			} else if err != nil {
				break // The parser will report it.
			}
		}
		at = next
	}
	return len(text)
}

// AppendField appends text as a field that a [Splitter] reads back unchanged, quoted if it must be or if always is set.
// In a comma-separated row, text that a spreadsheet would run as a formula gets an apostrophe before it.
func AppendField(dst []byte, text string, separator byte, always bool) []byte {
	start := len(dst)
	dst = append(dst, text...)
	field := dst[start:]
	guard := separator == ',' && isFormula(field)
	quote := always || guard || len(Trim(field)) != len(field)
	for i, b := range field {
		quote = quote || b == separator || b == '\t' || b == '"' && (i == 0 || separator == ',')
	}
	if !quote {
		return dst
	}
	dst = append(dst[:start], '"')
	if guard {
		dst = append(dst, '\'')
	}
	for i := range len(text) {
		if dst = append(dst, text[i]); text[i] == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

// Unguard takes off the apostrophe that [AppendField] puts before a formula.
func Unguard(text []byte) []byte {
	if len(text) > 0 && text[0] == '\'' && isFormula(text[1:]) {
		return text[1:]
	}
	return text
}

// isFormula is also true after apostrophes, so that a name which already looks guarded stays distinct.
func isFormula(text []byte) bool {
	if len(text) == 0 || text[0] > '@' || text[0]-'0' <= 9 {
		return false
	}
	text = bytes.TrimLeft(text, "' ")
	if len(text) == 0 || strings.IndexByte("=+-@\t", text[0]) < 0 {
		return false
	}
	return len(bytes.Trim(text[1:], "0123456789.")) > 0 || !IsNumber(text)
}

// IsNumber reports whether text is a decimal number, with a point or a comma.
func IsNumber(text []byte) bool {
	_, err := strconv.ParseFloat(string(bytes.Replace(text, []byte{','}, []byte{'.'}, 1)), 64)
	return !errors.Is(err, strconv.ErrSyntax) && bytes.ContainsAny(text, "0123456789")
}
