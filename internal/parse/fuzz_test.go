package parse_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/format"
	"github.com/bfs-rma/bfs-rma/internal/blocks"
	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/internal/source"
)

// reading is the outcome of a file: its edges as "from>to", or its first fault.
type reading struct {
	edges []string
	fault string
}

// readBody parses what follows a file's header in blocks of about size bytes, and checks what the parser promises.
func readBody(t *testing.T, l *parse.Layout, data []byte, size int) (r reading) {
	t.Helper()
	record := max(l.RecordSize(), 1)
	cutter := blocks.Cutter{From: bytes.NewReader(data[l.Offset:]), Size: max(size/record, 1) * record, Whole: l.Whole}
	var p parse.Parser
	var tally parse.Tally
	for b := (parse.Block{Offset: int64(l.Offset)}); ; b.Offset += int64(len(b.Data)) {
		var err error
		if b.Data, err = cutter.Next(nil); errors.Is(err, io.EOF) {
			break
		}
		if err = cmp.Or(err, p.Parse(l, b)); err != nil {
			if at, ok := errors.AsType[*lines.Error](err); ok {
				err = fmt.Errorf("line %d: %w", 1+lines.Count(data[:int(b.Offset)+at.Offset]), err)
			}
			return reading{fault: err.Error()}
		}
		for i := range p.Edges.Len() {
			r.edges = append(r.edges, end(t, l, &p, 2*i, l.Rows)+">"+end(t, l, &p, 2*i+1, l.Columns))
		}
		if tally.Add(p.Tally); l.Counter() != nil {
			b.Before += l.Counter()(b.Data)
		}
	}
	if err := l.Check(tally); err != nil {
		return reading{fault: err.Error()}
	}
	return r
}

// end is the id at position i of the parser's edges.
func end(t *testing.T, l *parse.Layout, p *parse.Parser, i int, bound int64) string {
	t.Helper()
	v := p.Edges.End(i)
	switch {
	case l.Numbered && v >= bound && (l.Format != format.EdgeList || l.Rows > 0):
		t.Fatalf("vertex %d is outside the %d that are declared", v, bound)
	case !l.Numbered && v >= ids.FirstEntry:
		id := p.Table.At(int(v - ids.FirstEntry))
		if err := ids.Check(id); err != nil {
			t.Fatalf("the id %q %v", id, err)
		}
		return string(id)
	}
	return strconv.FormatInt(v+l.FirstID, 10)
}

// fuzzFormat checks that no file crashes the parser, and that edges and faults are the same in blocks of any size.
// Blocks of one line are too short for the fast path, so it is also compared with the slow one.
func fuzzFormat(f *testing.F, given format.Format, seeds ...string) {
	f.Helper()
	for i, seed := range seeds {
		f.Add([]byte(seed), uint8(5*i))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		file := &source.File{Name: []string{"g", "g.csv"}[choice%2], Head: data, Whole: true}
		l, err := parse.Recognize(file, format.Options{Format: given}, nil)
		if at, ok := errors.AsType[*lines.Error](err); ok && at.Offset > len(data) || errors.Is(err, parse.ErrShortHead) {
			t.Fatalf("the error %v points past a whole file", err)
		}
		if err != nil {
			return
		}
		want := readBody(t, l, data, len(data)+16)
		for _, size := range []int{1, int(choice)} {
			got := readBody(t, l, data, size)
			if l.RecordSize() > 0 && got.fault != "" && want.fault != "" {
				continue // Of two faults, a block that is cut short may report either.
			}
			if got.fault != want.fault || !slices.Equal(got.edges, want.edges) {
				t.Fatalf("blocks of %d bytes give %q, and one block %q", size, got, want)
			}
		}
	})
}

var manyNumbers = strings.Repeat("1 2\n3 1\n2 3\n", 8)

func FuzzEdgeList(f *testing.F) {
	fuzzFormat(f, format.Auto,
		"# Directed graph\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\r\n2\t3\r\n",
		"Title\n\nSource,Target,Type,note\na,\"b, \"\"c\"\"\",Directed,\"two\nlines\"\n#x,d,Directed,\n",
		"sep=;\nid1;id2\n-1;18446744073709551616\n007;2\n",
		"% bip unweighted\n% 2 2 3\n1 1\n2 3\n",
		"% sym\n% 24 3 3\n"+manyNumbers,
		"a b {'weight': 1}\rb c # note\r",
		",u,v\n0,a,b\n1,b,c\n",
		"2147483647 2147483648\n12345678 123456789\n"+manyNumbers,
		strings.Repeat("10,20,0.5\r\n30,10,\"x\"\r\n", 6))
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, format.MatrixMarket,
		"%%MatrixMarket matrix coordinate pattern general\n% note\n3 3 24\n"+manyNumbers,
		"%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 1. -.5\n",
		"%%MatrixMarket matrix coordinate real general\n5000000000 2 1\n4999999999 2 0\n",
		"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2D0\n",
		"%%MatrixMarket matrix array integer general\n2 3\n1\n0\n0\n1\n1\n1\n")
}

func FuzzMETIS(f *testing.F) {
	fuzzFormat(f, format.METIS, "% note\n4 2\n2\n1 4\n\n2\n", "2 1 111 2\n1 5 6 2 9\n1 5 6 1 9\n", "3 1 1\r\n2 7\r\n1 7\r\n")
}

func FuzzDIMACS(f *testing.F) {
	fuzzFormat(f, format.DIMACS, "c note\np sp 3 12\n"+strings.Repeat("a 1 2 5\na 2 3 1\n", 6), "p edge 3 2\nn 1 4\ne 1 2\nE 3 1")
}

func FuzzGraph500(f *testing.F) {
	fuzzFormat(f, format.Graph500,
		"\x01\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x03\x00\x00\x80\x01\x00\x00\x00\x01\x00\x00\x00",
		"\x01\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00")
}

func FuzzResult(f *testing.F) {
	f.Add([]byte("vertex\tlevel\tparent\na\t0\ta\n#b\t-1\t\n"))
	f.Add([]byte("title\r\nParent,Node\r\n\"'=x\",\"a,b\"\r\n"))
	f.Add([]byte("# levels\n1 0\n2 9223372036854775807\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		l, err := parse.RecognizeResult(&source.File{Head: data, Whole: true})
		if err != nil {
			return
		}
		body := data[l.Offset:]
		want, wantErr := l.AppendRows(nil, body)
		var got []parse.ResultRow
		for at, line := range lines.All(body) {
			known := len(got)
			if got, err = l.AppendRows(got, line); err != nil {
				break
			}
			if len(got) > known {
				got[known].Offset = at
			}
		}
		if (err == nil) != (wantErr == nil) || !slices.Equal(got, want) {
			t.Fatalf("line by line it is %v, %v; in one block %v, %v", got, err, want, wantErr)
		}
		if i := slices.IndexFunc(got, func(r parse.ResultRow) bool { return r.Vertex == "" || r.Level < -1 }); i >= 0 {
			t.Fatalf("impossible row %v", got[i])
		}
	})
}
