// Package pairs stores edges in 8 bytes each where their ends fit 32 bits, and in 12 where they do not.
package pairs

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// MaxVertices is the most vertices that a graph may have.
const MaxVertices = 1 << 48

// Chunk is a run of edges: the ends of edge i are at 2i and 2i+1.
type Chunk struct {
	Low  []uint32
	High []uint16 // bits 32 to 47 of each end; empty if they are all clear
}

// Len is the number of edges.
func (c *Chunk) Len() int { return len(c.Low) / 2 }

// Reset empties the chunk and keeps its memory.
func (c *Chunk) Reset() { c.Low, c.High = c.Low[:0], c.High[:0] }

// Add appends an edge, whose ends are below MaxVertices.
func (c *Chunk) Add(from, to int64) {
	if (from|to)>>32 != 0 || len(c.High) > 0 {
		c.widen()
		c.High = append(c.High, uint16(from>>32), uint16(to>>32))
	}
	c.Low = append(c.Low, uint32(from), uint32(to))
}

// Largest is the largest end in a chunk without High.
func (c *Chunk) Largest() uint32 {
	var from, to uint32
	for low := c.Low; len(low) >= 2; low = low[2:] {
		from, to = max(from, low[0]), max(to, low[1])
	}
	return max(from, to)
}

func (c *Chunk) widen() { c.High = append(c.High, make([]uint16, len(c.Low)-len(c.High))...) }

// End is the vertex at position i.
func (c *Chunk) End(i int) int64 {
	if len(c.High) == 0 {
		return int64(c.Low[i])
	}
	return int64(c.Low[i]) | int64(c.High[i])<<32
}

// SetEnd changes the vertex at position i.
func (c *Chunk) SetEnd(i int, vertex int64) {
	c.Low[i] = uint32(vertex)
	if vertex>>32 != 0 || len(c.High) > 0 {
		c.widen()
		c.High[i] = uint16(vertex >> 32)
	}
}

func (c *Chunk) transpose() {
	swapPairs(c.Low)
	swapPairs(c.High)
}

func swapPairs[T uint16 | uint32](ends []T) {
	for i := 1; i < len(ends); i += 2 {
		ends[i-1], ends[i] = ends[i], ends[i-1]
	}
}

// List is an [edgelist.List] in memory.
type List []Chunk

// Chunks is the number of chunks.
func (l List) Chunks() int { return len(l) }

// AppendChunk appends the edges of chunk i to dst.
func (l List) AppendChunk(dst []edgelist.Edge, i int) []edgelist.Edge {
	c, start := &l[i], len(dst)
	dst = slices.Grow(dst, c.Len())[:start+c.Len()]
	edges := dst[start:]
	if len(c.High) > 0 {
		for k := range edges {
			edges[k] = edgelist.Edge{From: c.End(2 * k), To: c.End(2*k + 1)}
		}
		return dst
	}
	low := c.Low
	for k := range edges {
		edges[k] = edgelist.Edge{From: int64(low[2*k]), To: int64(low[2*k+1])}
	}
	return dst
}

// Len is the number of edges.
func (l List) Len() (edges int64) {
	for i := range l {
		edges += int64(l[i].Len())
	}
	return edges
}

// WithReverses appends the reverse of every edge.
func (l List) WithReverses() List {
	var store Store
	n := len(l)
	for i := range n {
		l = store.Keep(l, &l[i])
	}
	for i := n; i < len(l); i++ {
		l[i].transpose()
	}
	return l
}

const (
	// chunkEnds bounds a chunk, and so its readers' buffers, at the cost of a call for each.
	chunkEnds = 1 << 17
	// slabEnds is the largest single allocation: big enough for huge pages, small enough that its unused end is little.
	slabEnds = 1 << 22
)

// Store hands out the memory of chunks from a few large allocations. One goroutine uses it at a time.
type Store struct {
	free []uint32
	used int
}

// Keep appends a copy of c to l, cut into chunks of moderate length.
func (s *Store) Keep(l List, c *Chunk) List {
	for lo := 0; lo < len(c.Low); {
		if len(s.free) == 0 {
			s.free = hugemem.Make[uint32](min(max(s.used, len(c.Low)), slabEnds))
		}
		n := copy(s.free, c.Low[lo:min(lo+chunkEnds, len(c.Low))])
		kept := Chunk{Low: s.free[:n:n]}
		if len(c.High) > 0 {
			kept.High = slices.Clone(c.High[lo : lo+n])
		}
		l = append(l, kept)
		s.free, s.used, lo = s.free[n:], s.used+n, lo+n
	}
	return l
}
