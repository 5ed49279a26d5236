package parse

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// separators are those that can be recognised, with their names.
var separators = []struct {
	char byte
	name string
}{{'\t', "tab"}, {',', "comma"}, {';', "semicolon"}, {'|', "pipe"}, {lines.Blanks, "space"}}

func separatorName(char byte) string {
	for _, s := range separators {
		if s.char == char {
			return s.name
		}
	}
	return fmt.Sprintf("%q", char)
}

func separatorNamed(name string) (byte, error) {
	for _, s := range separators {
		if strings.EqualFold(name, s.name) {
			return s.char, nil
		}
	}
	if name == `\t` {
		return '\t', nil
	}
	if len(name) != 1 || name[0] >= 0x7f || strings.ContainsAny(name, "\"\r\n\x000123456789") {
		return 0, fmt.Errorf("--separator %q is neither tab, comma, semicolon, pipe or space, nor one ASCII character other than a digit or quote", name)
	}
	return name[0], nil
}

// row is a line near the start of an edge list.
type row struct {
	offset, next int
	line         []byte
	fields       []string
}

func (r row) field(column int) string {
	if column >= len(r.fields) {
		return ""
	}
	return r.fields[column]
}

func (r row) hasIntegers(from, to int) bool {
	return isInteger(r.field(from)) && isInteger(r.field(to))
}

// alike reports whether two fields are both integers, or both no numbers at all.
func (r row) alike(a, b int) bool {
	return r.hasIntegers(a, b) || r.field(a) != "" && r.field(b) != "" && !isNumber(r.field(a)) && !isNumber(r.field(b))
}

func isInteger(s string) bool { return ids.IsInteger([]byte(s)) }
func isNumber(s string) bool  { return lines.IsNumber([]byte(s)) }

// sampleRows is how many rows decide how an edge list is read. More would rarely change the outcome.
const sampleRows = 1000

// sampleBytes is how much of a field counts for that.
const sampleBytes = 1 << 12

// rows splits up to limit rows from offset on. Lines that start like comments count only if tight is set and they are.
func (h *head) rows(offset int, separator byte, limit int, tight bool) []row {
	var found []row
	s := lines.Splitter{Separator: separator}
	for at := offset; at < len(h.text) && len(found) < limit; {
		r := row{offset: at, next: h.after(at), line: lines.Trim(h.text[at:lines.End(h.text, at)])}
		if !isFiller(r.line) && (!lines.StartsComment(r.line) || tight && isTight(r.line)) {
			if next, err := s.Split(h.text, at); err == nil {
				r.next = next
			} else {
				limit = 0 // The parser will report it, and the rows after it mean nothing.
				s.Fields = append(s.Fields[:min(len(s.Fields), sampleColumns)], lines.Field{Text: r.line}, lines.Field{Text: r.line})
			}
			for _, f := range withoutTrailer(s.Fields, separator) {
				r.fields = append(r.fields, string(f.Text[:min(len(f.Text), sampleBytes)]))
			}
			if len(r.fields) > 0 {
				found = append(found, r)
			}
		}
		at = r.next
	}
	return found
}

// sample is the first rows. Hashtags count among them if there is little else.
func (h *head) sample(offset int, separator byte) []row {
	plain, all := h.rows(offset, separator, sampleRows, false), h.rows(offset, separator, sampleRows, true)
	if len(plain) > 1 || len(plain) == 1 && (plain[0].hasIntegers(0, 1) || len(all) == 1) {
		return plain
	}
	return all
}

func countRows(rows []row, match func(row) bool) (n int) {
	for _, r := range rows {
		if match(r) {
			n++
		}
	}
	return n
}

// most reports whether more than half of the rows match.
func most(rows []row, match func(row) bool) bool { return 2*countRows(rows, match) > len(rows) }

// candidate is a separator with how well it fits the sample.
type candidate struct {
	separator byte
	rows      []row
	split     int // rows with two fields or more
	integers  int // rows that start with two integers
	named     bool
}

// findSeparator takes the separator that yields integers, or else a header's names, or else the only one that fits.
func (h *head) findSeparator(offset int) (byte, error) {
	var all []candidate
	for _, s := range separators {
		c := candidate{separator: s.char, rows: h.sample(offset, s.char)}
		c.split = countRows(c.rows, func(r row) bool { return len(r.fields) >= 2 })
		c.integers = countRows(c.rows, func(r row) bool { return r.hasIntegers(0, 1) })
		c.named = findNamedHeader(c.rows) >= 0
		all = append(all, c)
	}
	blanks, marks := all[len(all)-1], all[:len(all)-1]
	if i := slices.IndexFunc(marks, func(c candidate) bool { return c.named && c.integers >= blanks.integers }); i >= 0 {
		return marks[i].separator, nil
	}
	if best := slices.MaxFunc(all, func(a, b candidate) int { return a.integers - b.integers }); best.integers > 0 &&
		2*best.integers >= min(best.split, len(best.rows)-maxTitleRows) && !slices.ContainsFunc(marks, best.isBeatenBy) {
		return best.separator, nil
	}
	best := slices.MaxFunc(marks, func(a, b candidate) int { return a.split - b.split })
	if best.split == 0 || 2*best.split < len(best.rows) && (!h.isSpreadsheet() || 2*best.split < blanks.split && best.split < 2) {
		return lines.Blanks, nil
	}
	if best.separator == '\t' {
		return '\t', nil
	}
	for _, rival := range all {
		if rival.separator != best.separator && h.rivals(rival, best) {
			if rival.separator != lines.Blanks && isDecimalComma(best, rival) {
				return rival.separator, nil
			}
			return 0, lines.Errorf(best.rows[0].offset, "the fields of %s may be separated by %s or by %s: say which with --separator",
				lines.Show(best.rows[0].line), separatorName(best.separator), separatorName(rival.separator))
		}
	}
	return best.separator, nil
}

// isBeatenBy keeps blanks from cutting up names such as "12 34 Street" in rows that all have another separator,
// or a quoted field of several lines.
func (c candidate) isBeatenBy(other candidate) bool {
	splitsAll := other.split > 0 && other.split == len(other.rows)
	return c.separator == lines.Blanks && splitsAll && (other.split > c.integers || other.integers == other.split)
}

func (h *head) isSpreadsheet() bool { return h.extension == ".csv" || h.extension == ".tsv" }

// rivals reports whether c explains the rows as well as best does.
func (h *head) rivals(c, best candidate) bool {
	if c.separator != lines.Blanks {
		return c.split == best.split
	}
	hidden := func(r row) bool {
		return len(r.fields) < 2 || strings.Contains(r.fields[0]+r.fields[1], string(best.separator))
	}
	return !h.isSpreadsheet() && !slices.ContainsFunc(c.rows, hidden)
}

// isDecimalComma reports whether all commas lie in numbers after the first two of the other separator's fields.
func isDecimalComma(comma, other candidate) bool {
	return comma.separator == ',' && !slices.ContainsFunc(other.rows, func(r row) bool {
		for column, f := range r.fields {
			if strings.Contains(f, ",") && (column < 2 || !isNumber(f)) {
				return true
			}
		}
		return false
	})
}

// declaredSeparator reads the line "sep=;" with which a file tells a spreadsheet its separator.
func (h *head) declaredSeparator() (separator byte, next int) {
	name, ok := bytes.CutPrefix(bytes.Trim(h.text[:lines.End(h.text, 0)], `"`), []byte("sep="))
	separator, err := separatorNamed(string(name))
	if !ok || err != nil {
		return 0, 0
	}
	return separator, h.after(0)
}
