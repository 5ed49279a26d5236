package generate

import (
	"math"
	"math/bits"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/fault"
)

const (
	// maxDenseVertices keeps the number of pairs, and of the random words that decide them, within 64 bits.
	maxDenseVertices = 1 << 31
	// maxChunkTiles bounds the work in one chunk of a matrix that is nearly empty.
	maxChunkTiles = 1 << 12
)

// Dense is a graph in which each pair of different vertices is joined, independently, with probability density.
// Its list holds each edge once. It is also an [edgelist.Matrix], which is far quicker to read.
func Dense(vertices int64, density float64) (Graph, error) {
	if err := checkRange("number of vertices", vertices, maxDenseVertices); err != nil {
		return nil, err
	}
	if !(density >= 0 && density <= 1) {
		return nil, fault.Inputf("the density must be from 0 to 1, not %v", density)
	}
	return &dense{
		vertices:   vertices,
		density:    density,
		side:       ceilDiv(vertices, tileSide),
		chunkTiles: int64(min(chunkEdges/(math.Abs(density)*tileBits), maxChunkTiles)), // -0 is a density too
		random:     newTileSource(density),
	}, nil
}

// dense draws the tiles on and above the diagonal, numbered column by column. Those below are their transposes.
type dense struct {
	vertices   int64
	density    float64
	side       int64 // tiles along one side of the matrix
	chunkTiles int64
	random     *tileSource
}

func (d *dense) Vertices() int64  { return d.vertices }
func (d *dense) Density() float64 { return d.density }
func (d *dense) Chunks() int      { return int(ceilDiv(triangle(d.side), d.chunkTiles)) }

func (d *dense) Tuples() int64 {
	return int64(math.Round(d.density * float64(triangle(d.vertices-1))))
}

func triangle(n int64) int64 { return n * (n + 1) / 2 }

// upperTile sets t to the part of a tile that lies above the diagonal and within the graph. It needs row ≤ column.
func (d *dense) upperTile(t *tile, row, column int64) {
	d.random.draw(t, triangle(column)+row)
	if columns := d.vertices - column*tileSide; columns < tileSide {
		for r := range t {
			t[r] &= 1<<columns - 1
		}
	}
	if row == column {
		for r := range t {
			t[r] &^= 2<<r - 1
		}
	}
}

func (d *dense) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	first := int64(i) * d.chunkTiles
	column := max(int64(math.Sqrt(2*float64(first)))-1, 0) // never too high
	row := first - triangle(column)
	var t tile
	for range min(d.chunkTiles, triangle(d.side)-first) {
		for row > column {
			row, column = row-column-1, column+1
		}
		d.upperTile(&t, row, column)
		for r, word := range &t {
			for ; word != 0; word &= word - 1 {
				to := column*tileSide + int64(bits.TrailingZeros64(word))
				dst = append(dst, edgelist.Edge{From: row*tileSide + int64(r), To: to})
			}
		}
		row++
	}
	return dst
}

func (d *dense) ReadStrip(dst []uint64, strip int64) {
	var t tile
	for column := range d.side {
		d.upperTile(&t, min(strip, column), max(strip, column))
		switch {
		case column < strip:
			bitops.Transpose(&t)
		case column == strip:
			upper := t
			bitops.Transpose(&t)
			for r := range t {
				t[r] |= upper[r]
			}
		}
		at, side := column, d.side
		for _, word := range &t {
			dst[at] = word
			at += side
		}
	}
}
