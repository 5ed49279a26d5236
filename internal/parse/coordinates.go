package parse

import (
	"bytes"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
)

// parseCoordinates reads lines that start with two vertex numbers from 1: Matrix Market, DIMACS and KONECT.
func (p *Parser) parseCoordinates(l *Layout, text []byte) error {
	rows, columns := l.Rows, l.Columns
	if l.Format == format.EdgeList && rows == 0 {
		rows, columns = pairs.MaxVertices/2, pairs.MaxVertices/2
	}
	plain := newPlainLines(lines.Blanks, 1, rows, columns)
	plain.prefix, plain.more = l.Matrix.Letter, true
	for at := 0; at < len(text); {
		if len(p.Edges.High) == 0 {
			p.Edges.Low, at = plain.read(p.Edges.Low, text, at)
		}
		end := lines.End(text, at)
		entry, err := l.entry(at, lines.Trim(text[at:end]))
		if err != nil {
			return err
		}
		if entry != nil {
			first, rest := lines.Word(entry)
			second, rest := lines.Word(rest)
			if end == len(text) && (len(second) == 0 || l.Matrix.Values > 0 && len(rest) == 0) {
				return lines.Errorf(at, "the file is truncated: its last line, %s, is incomplete", lines.Show(text[at:end]))
			}
			from, err := vertexNumber(at, first, rows)
			if err != nil {
				return err
			}
			to, err := vertexNumber(at, second, columns)
			if err != nil {
				return err
			}
			p.Edges.Add(from, to)
		}
		at = lines.After(text, end)
	}
	return nil
}

// entry is the part of a line that starts with the two numbers, or nil if the line holds no edge.
func (l *Layout) entry(offset int, line []byte) ([]byte, error) {
	if len(line) == 0 || lines.StartsComment(line) {
		return nil, nil
	}
	if l.Format != format.DIMACS {
		return line, nil
	}
	switch word, rest := lines.Word(line); {
	case len(word) == 1 && toLower(word[0]) == l.Matrix.Letter:
		return rest, nil
	case toLower(word[0]) == 'c', string(word) == "n": // a comment, or a vertex's weight
		return nil, nil
	}
	return nil, lines.Errorf(offset, "expected a line that starts with %c or c, found %s", l.Matrix.Letter, lines.Show(line))
}

func toLower(letter byte) byte { return letter | 0x20 }

// vertexNumber turns a number from 1 to count into one from 0.
func vertexNumber(offset int, word []byte, count int64) (int64, error) {
	n, ok := number(word)
	switch {
	case len(word) == 0:
		return 0, lines.Errorf(offset, "expected two vertex numbers, found fewer")
	case !ok:
		return 0, lines.Errorf(offset, "expected a vertex number, found %s", lines.Show(word))
	case n < 1 || n > count:
		return 0, lines.Errorf(offset, "vertex %s is outside the range from 1 to %d that the header declares", lines.Show(word), count)
	}
	return n - 1, nil
}

// problemLine reads DIMACS's "p sp VERTICES ARCS". The letter starts each edge's line, and is 0 for any other line.
func problemLine(line []byte) (letter byte, size []int64) {
	p, rest := lines.Word(lines.Trim(line))
	if !bytes.EqualFold(p, []byte("p")) {
		return 0, nil
	}
	word, rest := lines.Word(rest)
	switch problem, size := strings.ToLower(string(word)), counts(rest); {
	case len(size) != 2:
		return 0, nil
	case slices.Contains([]string{"sp", "max", "min"}, problem):
		return 'a', size
	case slices.Contains([]string{"edge", "edges", "col"}, problem):
		return 'e', size
	}
	return 0, nil
}

func (h *head) dimacs() (*Layout, error) {
	for at, line := range lines.All(h.text) {
		if trimmed := lines.Trim(line); len(trimmed) == 0 || toLower(trimmed[0]) == 'c' || lines.StartsComment(trimmed) {
			continue
		}
		letter, size := problemLine(line)
		if letter == 0 {
			return nil, lines.Errorf(at, `expected "p sp VERTICES ARCS" or "p edge VERTICES EDGES", found %s`, lines.Show(line))
		}
		l := &Layout{Format: format.DIMACS, Offset: h.after(at), Direction: Undirected, Records: size[1], Tuples: size[1]}
		if l.Matrix.Letter = letter; letter == 'a' {
			l.Direction = Directed
		}
		return l, l.setSize(at, size[0], size[0])
	}
	return nil, h.endsEarly("DIMACS problem line")
}
