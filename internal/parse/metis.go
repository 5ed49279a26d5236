package parse

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// METIS describes the lines of a METIS file.
type METIS struct {
	// Code is the header's fmt field.
	Code int64
	// Leading is how many sizes and weights come before a vertex's neighbours.
	Leading int64
	// Weighted says that a weight follows each neighbour.
	Weighted bool
}

func (h *head) metis() (*Layout, error) {
	for at, line := range lines.All(h.text) {
		if line = lines.Trim(line); len(line) == 0 || lines.StartsComment(line) {
			continue
		}
		const longest = 256 // far more than four numbers
		header := counts(line[:min(len(line), longest)])
		if len(header) < 2 || len(header) > 4 || header[1] >= tooLarge {
			return nil, lines.Errorf(at, `expected the METIS header "VERTICES EDGES [FMT [NCON]]", found %s`, lines.Show(line))
		}
		header = append(header, 0, 0)
		vertices, edges, code, weights := header[0], header[1], header[2], header[3]
		if code > 111 || code/10%10 > 1 || code%10 > 1 {
			return nil, lines.Errorf(at, "the METIS header's fmt is %d, and must be up to three digits 0 or 1", code)
		}
		if weights > 1 && code/10%10 == 0 {
			return nil, lines.Errorf(at, "the METIS header's ncon is %d, and its fmt %03d declares no vertex weights", weights, code)
		}
		l := &Layout{
			Format: format.METIS, Offset: h.after(at), Direction: Undirected, Symmetric: true, Records: vertices, Tuples: edges,
			METIS: METIS{Code: code, Leading: code/100 + code/10%10*max(weights, 1), Weighted: code%10 == 1},
		}
		return l, l.setSize(at, vertices, vertices)
	}
	return nil, h.endsEarly("METIS header")
}

// looksLikeMETIS tells an unnamed METIS file from an edge list. A short file must be valid through and through.
// A long one must be valid so far, with lines of such different lengths as an edge list does not have.
func (h *head) looksLikeMETIS() bool {
	l, err := h.metis()
	if err != nil || l.Tuples == 0 {
		return false
	}
	var p Parser
	body := h.text[l.Offset:]
	if !h.whole {
		const sample = 1 << 16
		body = body[:lines.Whole(body[:min(len(body), sample)])]
	}
	if p.Parse(l, Block{Data: body}) != nil {
		return false
	}
	if h.whole {
		return l.Check(p.Tally) == nil
	}
	shortest, longest := len(body), 0
	for _, line := range lines.All(body) {
		if n := len(counts(line)); n > 0 {
			shortest, longest = min(shortest, n), max(longest, n)
		}
	}
	return longest >= shortest+2
}

func countVertexLines(text []byte) (n int64) {
	for _, line := range lines.All(text) {
		if !lines.StartsComment(lines.Trim(line)) {
			n++
		}
	}
	return n
}

// parseMETIS keeps each edge once, from the line of its lower end.
func (p *Parser) parseMETIS(l *Layout, b Block) error {
	vertex := b.Before
	for at, line := range lines.All(b.Data) {
		switch line = lines.Trim(line); {
		case lines.StartsComment(line):
			continue
		case vertex < l.Rows:
			if err := p.parseNeighbours(l, vertex, at, line); err != nil {
				return err
			}
			p.Tally[Records]++
		case len(line) > 0:
			return lines.Errorf(at, "the METIS header declares %d vertices, and there are more lines; an empty line counts as a vertex", l.Rows)
		}
		vertex++
	}
	return nil
}

func (p *Parser) parseNeighbours(l *Layout, vertex int64, at int, line []byte) error {
	var word []byte
	for range l.METIS.Leading {
		if word, line = lines.Word(line); len(word) == 0 {
			return lines.Errorf(at, "vertex %d lacks the size or weights that the METIS header's fmt %03d declares", vertex+1, l.METIS.Code)
		}
	}
	for word, line = lines.Word(line); len(word) > 0; word, line = lines.Word(line) {
		neighbour, err := vertexNumber(at, word, l.Rows)
		switch {
		case err != nil:
			return err
		case neighbour == vertex:
			return lines.Errorf(at, "vertex %d lists itself, which METIS does not allow", vertex+1)
		case neighbour > vertex:
			p.Edges.Add(vertex, neighbour)
			p.Tally[imbalance] += fingerprint(vertex, neighbour)
		default:
			p.Tally[imbalance] -= fingerprint(neighbour, vertex)
		}
		p.Tally[neighbours]++
		if l.METIS.Weighted {
			if word, line = lines.Word(line); len(word) == 0 {
				return lines.Errorf(at, "neighbour %d lacks the weight that the METIS header's fmt %03d declares", neighbour+1, l.METIS.Code)
			}
		}
	}
	return nil
}

// fingerprint scatters an edge over 64 bits, so that the sums of two different sets of edges differ.
func fingerprint(low, high int64) int64 {
	x := uint64(low)
	for _, add := range [...]uint64{0x9E3779B97F4A7C15, uint64(high), 0} {
		x = (x + add) * 0xD6E8FEB86659FD93
		x ^= x >> 32
	}
	return int64(x)
}

// checkMETIS allows missing lines if every edge is there: editors drop the empty lines of isolated last vertices.
func (l *Layout) checkMETIS(t Tally) error {
	complete := t[neighbours] == 2*l.Tuples
	switch {
	case t[Records] < l.Rows && (!complete || t[imbalance] != 0 || l.METIS.Leading > 0):
		return fmt.Errorf("is truncated: its METIS header declares %d vertices, and it has lines for %d", l.Rows, t[Records])
	case t[imbalance] != 0:
		return fmt.Errorf("is not symmetric, as METIS requires: an edge must be in the lines of both its ends "+
			"(%d edges need %d neighbours, and it lists %d)", l.Tuples, 2*l.Tuples, t[neighbours])
	case !complete:
		return fmt.Errorf("has %d edges, and its METIS header declares %d", t[neighbours]/2, l.Tuples)
	}
	return nil
}
