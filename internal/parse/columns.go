package parse

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// What headers call the two ends of an edge, and what they call other things.
var (
	fromName  = regexp.MustCompile(`^(source|src|from|start|origin|sender)(node|vertex)?(id|name)?$|^(node|vertex)?(id)?(from|source)$`)
	toName    = regexp.MustCompile(`^(target|tgt|trg|dst|dest|destination|to|end|receiver|recipient)(node|vertex)?(id|name)?$|^(node|vertex)?(id)?(to|target)$`)
	otherName = regexp.MustCompile(`^(|id|edge|edgeid|index|row|no|weight|value|cost|time|timestamp|date|year|type|label)$`)
	// qualifiedEnd matches names such as from_address and "Target airport".
	qualifiedEnd = regexp.MustCompile(`^(?:(source|src|from|origin)|target|dst|dest|destination|to)[-_. ](\D{2,})$`)
	// paired matches the names of two columns that differ by a last 1 and 2, or A and B.
	paired      = regexp.MustCompile(`^(\pL{2,})(?:1,(\pL{2,})2|a,(\pL{2,})b)$`)
	punctuation = regexp.MustCompile(`\(.*\)|[^\pL\pN]`)
)

// canonical reduces a column's name to its letters and digits, in lower case.
func canonical(name string) string { return punctuation.ReplaceAllString(strings.ToLower(name), "") }

// namedColumns finds the columns that a row calls source and target.
func namedColumns(r row) (from, to int, ok bool) {
	var names []string
	for _, field := range r.fields[:min(len(r.fields), sampleColumns)] {
		names = append(names, canonical(field))
	}
	// Words that belong together come first: beside from and to, a source is where the data came from.
	for _, pair := range [][2]string{{"source", "target"}, {"src", "dst"}, {"sender", "receiver"}, {"from", "to"}} {
		if from, to = slices.Index(names, pair[0]), slices.Index(names, pair[1]); from >= 0 && to >= 0 {
			return from, to, true
		}
	}
	find := func(pattern *regexp.Regexp, skip ...string) int {
		return slices.IndexFunc(names, func(name string) bool { return pattern.MatchString(name) && !slices.Contains(skip, name) })
	}
	// Beside other columns, start and end are as often times as vertices.
	from, to = find(fromName, "start"), find(toName, "end")
	if (from < 0 || to < 0) && find(fromName) == 0 && find(toName) == 1 {
		return 0, 1, true
	}
	return from, to, from >= 0 && to >= 0
}

// qualifiedColumns finds the one pair of columns whose names differ only in a first word for source and for target.
func qualifiedColumns(r row) (from, to int, ok bool) {
	sources, targets := map[string]int{}, map[string]int{}
	for column, name := range r.fields[:min(len(r.fields), sampleColumns)] {
		switch m := qualifiedEnd.FindStringSubmatch(strings.ToLower(name)); {
		case m == nil || isOther(m[2]):
		case m[1] != "":
			sources[m[2]] = column
		default:
			targets[m[2]] = column
		}
	}
	pairs := 0
	for rest, source := range sources {
		if target, found := targets[rest]; found {
			from, to, pairs = source, target, pairs+1
		}
	}
	return from, to, pairs == 1
}

// findNamedHeader is the index of the first row that names source and target, or -1.
func findNamedHeader(rows []row) int {
	for i, r := range rows[:min(len(rows), maxTitleRows)] {
		if r.hasIntegers(0, 1) {
			break
		}
		// In a title such as "Links from pages to pages" the words are more than the fields below.
		if _, _, ok := namedColumns(r); ok && (i == len(rows)-1 || len(r.fields) <= widest(rows[i+1:]) || !isProse(r)) {
			return i
		}
	}
	return -1
}

func isProse(r row) bool { return len(strings.Fields(string(r.line))) == len(r.fields) }

func widest(rows []row) (n int) {
	for _, r := range rows {
		n = max(n, len(r.fields))
	}
	return n
}

// columnChoice is the value of --columns: two numbers from 0, or two names.
type columnChoice struct {
	numbers []int
	names   []string
}

func parseColumns(text string) (columnChoice, error) {
	if text == "" {
		return columnChoice{}, nil
	}
	first, second, _ := strings.Cut(text, ",")
	first, second = strings.TrimSpace(first), strings.TrimSpace(second)
	from, fromIsNumber := number([]byte(first))
	to, toIsNumber := number([]byte(second))
	switch {
	case first == "" || second == "" || strings.EqualFold(first, second) || strings.Contains(second, ","):
	case !fromIsNumber && !toIsNumber:
		return columnChoice{names: []string{first, second}}, nil
	case min(from, to) >= 1 && max(from, to) <= lines.MaxFields && from != to:
		return columnChoice{numbers: []int{int(from) - 1, int(to) - 1}}, nil
	}
	return columnChoice{}, fmt.Errorf("--columns %q is not two different columns, as in 2,3 or payer,payee", text)
}

// find looks for the chosen names in a row.
func (c columnChoice) find(r row) (from, to int, ok bool) {
	index := func(name string) int {
		return slices.IndexFunc(r.fields, func(f string) bool { return strings.EqualFold(strings.TrimLeft(f, "#% "), name) })
	}
	from, to = index(c.names[0]), index(c.names[1])
	return from, to, from >= 0 && to >= 0
}
