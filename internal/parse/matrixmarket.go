package parse

import (
	"bytes"
	"errors"
	"sort"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// Matrix describes the entries of a Matrix Market or DIMACS file.
type Matrix struct {
	// Letter starts each entry of a DIMACS file.
	Letter byte
	// Values is how many numbers make up an entry's value.
	Values int
	// Array says that the entries are values alone, column by column.
	Array bool
	// Skew says that a symmetric array leaves out its diagonal.
	Skew bool
}

// banner is the words of a Matrix Market banner after the first, in lower case.
func banner(line []byte) (words []string, ok bool) {
	line = lines.Trim(line)
	if len(line) == 0 || line[0] != '%' {
		return nil, false
	}
	words = strings.Fields(strings.ToLower(string(bytes.TrimLeft(line, "%"))))
	if len(words) == 0 || words[0] != "matrixmarket" {
		return nil, false
	}
	return words[1:], true
}

func (h *head) matrixMarket() (*Layout, error) {
	l := &Layout{Format: format.MatrixMarket, Direction: Directed}
	hasBanner := false
	for at, line := range lines.All(h.text) {
		if words, ok := banner(line); ok && !hasBanner {
			if hasBanner = true; !l.setBanner(words) {
				return nil, lines.Errorf(at, "expected a banner such as %q, found %s",
					"%%MatrixMarket matrix coordinate pattern general", lines.Show(line))
			}
		}
		if line = lines.Trim(line); len(line) == 0 || lines.StartsComment(line) {
			continue
		}
		if !hasBanner {
			return nil, lines.Errorf(at, "expected a %%%%MatrixMarket banner, found %s; --format edgelist reads a list of edges", lines.Show(line))
		}
		l.Offset = h.after(at)
		return l, l.setMatrixSize(at, line)
	}
	return nil, h.endsEarly("Matrix Market size line")
}

func (l *Layout) setBanner(words []string) (ok bool) {
	if len(words) < 4 || words[0] != "matrix" {
		return false
	}
	storage, field, symmetry := words[1], words[2], words[3]
	m := &l.Matrix
	m.Values, ok = map[string]int{"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}[field]
	m.Array, m.Skew = storage == "array", symmetry == "skew-symmetric"
	if l.Symmetric = m.Skew || symmetry == "symmetric" || symmetry == "hermitian"; l.Symmetric {
		l.Direction = Undirected
	}
	return ok && (storage == "coordinate" || m.Array && m.Values > 0) && (l.Symmetric || symmetry == "general")
}

func (l *Layout) setMatrixSize(at int, line []byte) error {
	size := counts(line)
	switch {
	case l.Matrix.Array && len(size) != 2:
		return lines.Errorf(at, "expected the numbers of rows and columns, found %s", lines.Show(line))
	case !l.Matrix.Array && len(size) != 3:
		return lines.Errorf(at, "expected the numbers of rows, columns and entries, found %s", lines.Show(line))
	case l.Symmetric && size[0] != size[1]:
		return lines.Errorf(at, "a symmetric matrix must be square, and this one is %d × %d", size[0], size[1])
	case l.Matrix.Array && float64(size[0])*float64(size[1]) >= tooLarge:
		return lines.Errorf(at, "an array of %d × %d values is above the limit of 2^62", size[0], size[1])
	}
	if l.Bipartite = size[0] != size[1]; l.Bipartite {
		l.Direction = Undirected
	}
	if err := l.setSize(at, size[0], size[1]); err != nil {
		return err
	}
	if l.Matrix.Array {
		l.Records = l.valuesBefore(l.Columns)
	} else {
		l.Records, l.Tuples = size[2], size[2]
	}
	return nil
}

// firstRow is where an array's column starts.
func (l *Layout) firstRow(column int64) int64 {
	switch {
	case l.Matrix.Skew:
		return column + 1
	case l.Symmetric:
		return column
	}
	return 0
}

// valuesBefore is the number of values that an array has before a column.
func (l *Layout) valuesBefore(column int64) int64 {
	return column*l.Rows - column*(l.firstRow(0)+l.firstRow(column-1))/2
}

func isValue(line []byte) bool { return len(line) > 0 && !lines.StartsComment(line) }

func countValues(text []byte) (n int64) {
	for _, line := range lines.All(text) {
		if isValue(lines.Trim(line)) {
			n++
		}
	}
	return n
}

// parseArray makes an edge of each value that is not zero.
func (p *Parser) parseArray(l *Layout, b Block) error {
	column := int64(sort.Search(int(l.Columns), func(c int) bool { return l.valuesBefore(int64(c)+1) > b.Before }))
	row := l.firstRow(column) + b.Before - l.valuesBefore(column)
	for at, line := range lines.All(b.Data) {
		if line = lines.Trim(line); !isValue(line) {
			continue
		}
		if b.Before+p.Tally[Records] >= l.Records {
			return lines.Errorf(at, "the array has more than the %d values that its header declares", l.Records)
		}
		nonzero, ok := isNonzero(line, l.Matrix.Values)
		if !ok {
			return lines.Errorf(at, "expected one value of the array, found %s", lines.Show(line))
		}
		if nonzero {
			p.Edges.Add(row, column)
		}
		p.Tally[Records]++
		if row++; row == l.Rows {
			column++
			row = l.firstRow(column)
		}
	}
	return nil
}

// isNonzero reads a line that must hold the given count of numbers.
func isNonzero(line []byte, count int) (nonzero, ok bool) {
	for range count {
		var word []byte
		word, line = lines.Word(line)
		if i := bytes.IndexAny(word, "Dd"); i >= 0 { // Fortran's exponent
			word = word[:i]
		}
		value, err := strconv.ParseFloat(string(word), 64)
		if errors.Is(err, strconv.ErrSyntax) {
			return false, false
		}
		nonzero = nonzero || value != 0
	}
	return nonzero, len(line) == 0
}
