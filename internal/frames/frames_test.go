package frames

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
)

// content is all that a file holds.
type content struct {
	header Header
	names  string
	edges  []edgelist.Edge
}

func sample(vertices int64, names string, tuples int64) content {
	c := content{header: Header{Named: names != "", Vertices: vertices, Tuples: tuples, FrameSize: minFrameSize}, names: names}
	for i := range tuples {
		c.edges = append(c.edges, edgelist.Edge{From: i % vertices, To: vertices - 1 - i*i%vertices})
	}
	return c
}

var samples = []content{
	sample(0, "", 0), sample(1<<32, "", 12), sample(1<<40, "", 7),
	sample(3, "a\n"+strings.Repeat("b", minFrameSize-prefixSize-1)+"\nc\n", 14),
}

func (c content) encode(tb testing.TB) []byte {
	tb.Helper()
	var file bytes.Buffer
	w, err := NewWriter(&file, c.header)
	if err = cmp.Or(err, w.WriteIDs([]byte(c.names)), w.WriteEdges(c.header.AppendEdges(nil, c.edges)), w.Close()); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func decode(file []byte) (c content, err error) {
	if c.header, err = ReadHeader(file); err != nil {
		return c, err
	}
	run := Run{file[HeaderSize:], HeaderSize}
	summary, err := c.header.Verify(run, nil)
	if c.names = string(summary.Names); err == nil {
		c.edges, err = c.header.AppendRun(nil, run, summary.Digest)
	}
	return c, err
}

func (c content) equal(other content) bool {
	return c.header == other.header && c.names == other.names && slices.Equal(c.edges, other.edges)
}

func TestRoundTrip(t *testing.T) {
	for _, want := range samples {
		if got, err := decode(want.encode(t)); err != nil || !got.equal(want) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
}

func TestEveryFlippedBitIsNoticed(t *testing.T) {
	file := samples[3].encode(t)
	for bit := range 8 * len(file) {
		damaged := slices.Clone(file)
		damaged[bit/8] ^= 1 << (bit % 8)
		if _, err := decode(damaged); err == nil {
			t.Errorf("bit %d of byte %d can change unnoticed", bit%8, bit/8)
		}
	}
}

func TestSwappedFramesAreNoticed(t *testing.T) {
	file := samples[3].encode(t)
	frame := func(i int) []byte { return file[HeaderSize+i*minFrameSize:][:minFrameSize] }
	if _, err := decode(slices.Concat(file[:HeaderSize], frame(1), frame(0))); err == nil {
		t.Error("two frames can change places unnoticed")
	}
}

func TestLaterVersionIsNamed(t *testing.T) {
	file := samples[0].encode(t)
	file[len(Magic)] = 2
	if _, err := ReadHeader(file); !strings.Contains(fmt.Sprint(err), "version 2") {
		t.Errorf("got the error %v", err)
	}
}

// seal mends the checksums, which would otherwise keep a fuzzer from all that lies behind them.
func seal(file []byte) []byte {
	if file = slices.Clone(file); len(file) >= HeaderSize {
		le.PutUint32(file[HeaderSize-4:], crc32.Checksum(file[:HeaderSize-4], castagnoli))
	}
	h, err := ReadHeader(file)
	for at, index := HeaderSize, int64(0); err == nil && at+4 <= len(file); at, index = at+h.FrameSize, index+1 {
		le.PutUint32(file[at:], checksum(file[at:min(at+h.FrameSize, len(file))], index))
	}
	return file
}

// Whatever is accepted has its edges in range, and can be written and read again.
func FuzzDecode(f *testing.F) {
	for _, c := range samples {
		f.Add(c.encode(f))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		c, err := decode(seal(file))
		if err != nil {
			return
		}
		for _, e := range c.edges {
			if min(e.From, e.To) < 0 || max(e.From, e.To) >= c.header.Vertices {
				t.Fatalf("the edge %v is outside %d vertices", e, c.header.Vertices)
			}
		}
		if again, err := decode(c.encode(t)); err != nil || !again.equal(c) {
			t.Fatalf("%v comes back as %v, %v", c, again, err)
		}
	})
}
