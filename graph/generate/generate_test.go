package generate

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/fault"
)

func mustParse(tb testing.TB, spec string) Graph {
	tb.Helper()
	g, ok, err := Parse(spec)
	if !ok || err != nil {
		tb.Fatalf("Parse(%q): ok is %v, error %v", spec, ok, err)
	}
	return g
}

func TestParseSizes(t *testing.T) {
	for spec, want := range map[string][2]int64{
		"kron:1":             {2, 32},
		"kron:40":            {1 << 40, 1 << 44},
		"uniform:48":         {1 << 48, 1 << 52},
		"grid:4x3":           {12, 17},
		"grid:1x1":           {1, 0},
		"path:1000":          {1000, 999},
		"dense:100:0.5":      {100, 2475},
		"dense:100:-0":       {100, 0},
		"dense:2147483648:0": {1 << 31, 0},
	} {
		g := mustParse(t, spec)
		if got := [2]int64{g.Vertices(), g.Tuples()}; got != want {
			t.Errorf("%s has %v vertices and tuples, want %v", spec, got, want)
		}
		for _, e := range g.AppendChunk(nil, g.Chunks()-1) {
			if min(e.From, e.To) < 0 || max(e.From, e.To) >= g.Vertices() {
				t.Fatalf("%s has the edge %v", spec, e)
			}
		}
	}
}

func TestParseLeavesFileNames(t *testing.T) {
	for _, name := range []string{"", "kron", "kron.txt", "./kron:20", "graphs/grid:2x2", "roads:2020.txt"} {
		if g, ok, err := Parse(name); g != nil || ok || err != nil {
			t.Errorf("Parse(%q) = %v, %v, %v", name, g, ok, err)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for spec, want := range map[string]string{
		"kron:":                      "the scale is missing",
		"kron:big":                   `the scale "big" is not a whole number`,
		"kron:20:16":                 `the scale "20:16" is not a whole number`,
		"kron:0":                     "from 1 to 48, not 0",
		"uniform:49":                 "from 1 to 48, not 49",
		"grid:5":                     "the height is missing",
		"grid:x5":                    "the width is missing",
		"grid:5x0":                   "the height must be from 1",
		"grid:4294967296x4294967296": "at most 281474976710656 vertices",
		"path:-1":                    "the number of vertices must be from 1",
		"path:99999999999999999999":  "out of range",
		"dense:10":                   "the density is missing",
		"dense:0:0.5":                "the number of vertices must be from 1",
		"dense:10:33%":               `the density "33%" is not a number`,
		"dense:10:33":                "from 0 to 1, not 33",
		"dense:10:NaN":               "from 0 to 1, not NaN",
	} {
		_, ok, err := Parse(spec)
		if !ok || fault.Code(err) != fault.BadInput {
			t.Errorf("Parse(%q): ok is %v, error %v; want bad input", spec, ok, err)
		} else if !strings.HasPrefix(err.Error(), spec+": ") || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) says %q, want the spec and %q", spec, err, want)
		}
	}
}

func TestGrid(t *testing.T) {
	for spec, size := range map[string][2]int64{
		"grid:1x5": {1, 5}, "grid:3x2": {3, 2}, "grid:301x177": {301, 177}, "path:1": {1, 1}, "path:40000": {40000, 1},
	} {
		width, height := size[0], size[1]
		var want []edgelist.Edge
		for y := range height {
			for x := range width {
				if x+1 < width {
					want = append(want, edgelist.Edge{From: y*width + x, To: y*width + x + 1})
				}
				if y+1 < height {
					want = append(want, edgelist.Edge{From: y*width + x, To: (y+1)*width + x})
				}
			}
		}
		if g := mustParse(t, spec); !slices.Equal(allEdges(g), want) || g.Tuples() != int64(len(want)) {
			t.Errorf("%s is not the %d × %d mesh", spec, width, height)
		}
	}
}

// checkCount fails unless got is within five standard deviations of the successes expected in so many trials.
func checkCount(t *testing.T, what string, got int, trials, probability float64) {
	t.Helper()
	if want := trials * probability; math.Abs(float64(got)-want) > 5*math.Sqrt(want*(1-probability)) {
		t.Errorf("%s: %d, want about %.0f", what, got, want)
	}
}

func TestUniformFillsTheMatrixEvenly(t *testing.T) {
	const scale = 14
	g := mustParse(t, "uniform:14")
	edges := allEdges(g)
	var coarse, fine [16 * 16]int
	distinct := map[edgelist.Edge]bool{}
	for _, e := range edges {
		coarse[e.From>>(scale-4)*16+e.To>>(scale-4)]++
		fine[e.From%16*16+e.To%16]++
		distinct[e] = true
	}
	tuples := float64(g.Tuples())
	for cell := range coarse {
		checkCount(t, "edges with the same high bits", coarse[cell], tuples, 1.0/256)
		checkCount(t, "edges with the same low bits", fine[cell], tuples, 1.0/256)
	}
	checkCount(t, "repeats", len(edges)-len(distinct), tuples*tuples/2, 1.0/(1<<(2*scale)))
}

// readMatrix returns all rows, with those that pad the last strip.
func readMatrix(g Graph) (matrix []uint64, rowWords int64) {
	rowWords = ceilDiv(g.Vertices(), 64)
	matrix = slices.Repeat([]uint64{math.MaxUint64}, int(rowWords*rowWords*edgelist.StripRows))
	for strip := range rowWords {
		g.(edgelist.Matrix).ReadStrip(matrix[strip*edgelist.StripRows*rowWords:], strip)
	}
	return matrix, rowWords
}

func TestDenseListAndMatrixAgree(t *testing.T) {
	for _, spec := range []string{"dense:1:1", "dense:64:1", "dense:65:0.5", "dense:1000:0.33", "dense:777:0.9", "dense:7000:0.001"} {
		g := mustParse(t, spec)
		matrix, rowWords := readMatrix(g)
		want := make([]uint64, len(matrix))
		for _, e := range allEdges(g) {
			if e.From >= e.To || e.To >= g.Vertices() || want[e.From*rowWords+e.To/64]>>(e.To%64)&1 != 0 {
				t.Fatalf("%s lists %v, which is out of range, a loop or a repeat", spec, e)
			}
			want[e.From*rowWords+e.To/64] |= 1 << (e.To % 64)
			want[e.To*rowWords+e.From/64] |= 1 << (e.From % 64)
		}
		if !slices.Equal(matrix, want) {
			t.Errorf("%s: the matrix differs from the list", spec)
		}
	}
}

func TestTilesHaveIndependentBitsOfTheGivenDensity(t *testing.T) {
	const tiles = 2000
	for _, p := range []float64{0, 1e-4, 0.06, 0.25, 0.33, 0.4999, 0.5, 0.8, 0.9999, 1} {
		source := newTileSource(p)
		var ones, besideOnes, aboveOnes, onesInBothTiles int
		var this, other tile
		for number := range int64(tiles) {
			source.draw(&this, 2*number)
			source.draw(&other, 2*number+1)
			for r, row := range this {
				ones += bits.OnesCount64(row)
				besideOnes += bits.OnesCount64(row & (row >> 1) & 0x5555555555555555)
				onesInBothTiles += bits.OnesCount64(row & other[r])
				if r%2 == 1 {
					aboveOnes += bits.OnesCount64(row & this[r-1])
				}
			}
		}
		checkCount(t, "set bits", ones, tiles*tileBits, p)
		checkCount(t, "pairs in a row", besideOnes, tiles*tileBits/2, p*p)
		checkCount(t, "pairs in a column", aboveOnes, tiles*tileBits/2, p*p)
		checkCount(t, "pairs in two tiles", onesInBothTiles, tiles*tileBits, p*p)
	}
}

func BenchmarkAppendChunk(b *testing.B) {
	for _, spec := range []string{"kron:22", "uniform:22", "grid:2048x2048", "dense:20000:0.33"} {
		b.Run(spec, func(b *testing.B) {
			g := mustParse(b, spec)
			var chunk []edgelist.Edge
			edges := 0
			for i := 0; b.Loop(); i++ {
				chunk = g.AppendChunk(chunk[:0], i%g.Chunks())
				edges += len(chunk)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(edges), "ns/edge")
		})
	}
}

func BenchmarkReadStrip(b *testing.B) {
	const rowWords = 160000 / 64
	matrix := mustParse(b, "dense:160000:0.33").(edgelist.Matrix)
	strip := make([]uint64, edgelist.StripRows*rowWords)
	b.SetBytes(int64(8 * len(strip)))
	for i := int64(0); b.Loop(); i++ {
		matrix.ReadStrip(strip, i*997%rowWords)
	}
}
