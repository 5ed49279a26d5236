package parse

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// Almost any two words pass for an edge between names. So the tables that are no edge lists must be recognised.

var (
	numberList = regexp.MustCompile(`^\d+([,; ]+\d+)+$`)
	thousands  = regexp.MustCompile(`^\d{1,3}([, ]\d{3})+$`)
)

func every(rows []row, match func(row) bool) bool { return countRows(rows, match) == len(rows) }

// refuseLookalike refuses rows without a header whose first two fields are most likely not the ends of an edge.
func refuseLookalike(body []row) error {
	isDIMACS := func(r row) bool { return (r.fields[0] == "a" || r.fields[0] == "e") && r.hasIntegers(1, 2) }
	isTriple := func(r row) bool { return r.field(1) == body[0].field(1) && !isNumber(r.field(1)) && r.alike(0, 2) }
	isTuple := func(r row) bool {
		first := r.fields[0]
		return (strings.HasPrefix(first, "(") || strings.HasPrefix(first, "[")) && !strings.ContainsAny(first, ")]")
	}
	startsList := func(r row) bool {
		vertex, colon := strings.CutSuffix(r.fields[0], ":")
		return isInteger(vertex) && (colon || numberList.MatchString(r.field(1)) && !thousands.MatchString(r.field(1)))
	}
	var looks string
	switch {
	case len(body) > 2 && every(body, isDIMACS):
		looks = "DIMACS without its problem line: use --columns 2,3 to read it as an edge list"
	case len(body) > 1 && every(body, isTriple):
		looks = "two ids with an arrow or a relation between them: use --columns 1,3, or else --columns 1,2"
	case every(body, isTuple):
		looks = "a pair in brackets: take them off, or use --columns 1,2 if they are part of the ids"
	case most(body, startsList):
		looks = "a list of neighbours, which is read only as METIS: write one edge a line, or use --columns 1,2 if it is one"
	default:
		return nil
	}
	return lines.Errorf(body[0].offset, "%s looks like %s", lines.Show(body[0].line), looks)
}

// isAdjacencyMatrix allows for labels in the first row, in the first column, or in both.
func isAdjacencyMatrix(rows []row) bool {
	return isSquare(rows, 0) || isSquare(rows, 1) || len(rows) > 1 && (isSquare(rows[1:], 0) || isSquare(rows[1:], 1))
}

// isSquare reports whether the fields from a column on are a square of numbers with zeros on its diagonal, or of zeros and ones.
func isSquare(rows []row, column int) bool {
	const large = 100 // from this width on, the sample may end before the matrix does
	width := len(rows[0].fields) - column
	if width < 3 || len(rows) > width || len(rows) < width && width < large {
		return false
	}
	hollow, bits := true, true
	for i, r := range rows {
		if len(r.fields) != column+width {
			return false
		}
		for j, field := range r.fields[column:] {
			value, err := strconv.ParseFloat(field, 64)
			hollow, bits = hollow && (i != j || value == 0), bits && (value == 0 || value == 1)
			if err != nil || !hollow && !bits {
				return false
			}
		}
	}
	return true
}
