package validate

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

const (
	// batchEdges is enough to overlap the cache misses for the values, and few enough to stay in the L1 cache.
	batchEdges = 1024
	// maxKeptTuples trades 8 bytes a tuple, on all ranks together, against reading the input again for each check.
	maxKeptTuples = 32 << 20
)

// worker is one thread's scratch space.
type worker[V, E mpi.Number] struct {
	edges    []edgelist.Edge
	strip    []uint64
	from, to [batchEdges]V
	batch    Batch[V, E]
}

// scan shows rules this rank's share of the input, until they find something.
func (c *Checker[V, E]) scan(rules Rules[V, E]) *Finding {
	if matrixRules, ok := rules.(MatrixRules[V, E]); ok && c.in.Matrix != nil {
		return c.scanMatrix(matrixRules)
	}
	c.edges.startPass()
	return c.firstFinding(c.in.Edges.Chunks(), func(w *worker[V, E], chunk int) *Finding {
		w.edges = c.edges.appendChunk(w.edges[:0], chunk)
		return c.show(rules, w, !c.in.Directed)
	})
}

func (c *Checker[V, E]) scanMatrix(rules MatrixRules[V, E]) *Finding {
	sieve := rules.RowSieve(c.values)
	rowWords := wordsFor(c.in.Vertices)
	strips := pgas.Cyclic((c.in.Vertices+edgelist.StripRows-1)/edgelist.StripRows, c.comm.Size())
	return c.firstFinding(strips.Count(c.comm.Rank()), func(w *worker[V, E], task int) *Finding {
		if w.strip == nil {
			w.strip = make([]uint64, edgelist.StripRows*rowWords)
		}
		strip := strips.Global(c.comm.Rank(), task)
		c.in.Matrix.ReadStrip(w.strip, strip)
		first := strip * edgelist.StripRows
		for r := range int(min(edgelist.StripRows, c.in.Vertices-first)) {
			vertex, row := first+int64(r), w.strip[r*rowWords:][:rowWords]
			sieve(vertex, row)
			w.edges = appendArcs(w.edges[:0], row, vertex)
			if found := c.show(rules, w, false); found != nil {
				return found
			}
		}
		return nil
	})
}

func appendArcs(dst []edgelist.Edge, from []uint64, to int64) []edgelist.Edge {
	for i, word := range from {
		for ; word != 0; word &= word - 1 {
			dst = append(dst, edgelist.Edge{From: int64(64*i + bits.TrailingZeros64(word)), To: to})
		}
	}
	return dst
}

// firstFinding shares tasks among the threads, and skips the rest once one has found something.
func (c *Checker[V, E]) firstFinding(tasks int, do func(w *worker[V, E], task int) *Finding) *Finding {
	var first atomic.Pointer[Finding]
	c.team.For(tasks, 1, func(thread, task, _ int) {
		if first.Load() != nil {
			return
		}
		if found := do(&c.workers[thread], task); found != nil {
			first.CompareAndSwap(nil, found)
		}
	})
	return first.Load()
}

// show hands w.edges to rules in batches.
func (c *Checker[V, E]) show(rules Rules[V, E], w *worker[V, E], bothWays bool) *Finding {
	for edges := range slices.Chunk(w.edges, batchEdges) {
		b := &w.batch
		*b = Batch[V, E]{Edges: edges, From: w.from[:len(edges)], To: w.to[:len(edges)], BothWays: bothWays, told: b.told[:0]}
		gather(b.From, b.To, edges, *c.ends, c.values)
		if found := rules.CheckEdges(b); found != nil {
			return found
		}
		c.ledger.record(b.told)
	}
	return nil
}

// gather is a loop of its own, with no branch that depends on a value, so that many cache misses are in flight at once.
func gather[V mpi.Number](from, to []V, edges []edgelist.Edge, ends endSet, values []V) {
	from, to = from[:len(edges)], to[:len(edges)]
	if ends.words == nil {
		for k, e := range edges {
			from[k], to[k] = values[e.From], values[e.To]
		}
		return
	}
	for k, e := range edges {
		from[k], to[k] = values[ends.slot(e.From)], values[ends.slot(e.To)]
	}
}

// edgeReader reads this rank's edges. From the second pass on it keeps those of a small graph, in 32-bit numbers;
// a single check does not pay for that.
type edgeReader struct {
	list   edgelist.List
	small  bool
	passes int
	kept   [][][2]uint32 // by chunk; nil until read
}

func newEdgeReader(in *input.Graph) edgeReader {
	return edgeReader{list: in.Edges, small: in.Tuples <= maxKeptTuples && in.Vertices <= math.MaxUint32}
}

func (r *edgeReader) startPass() {
	if r.passes++; r.small && r.passes == 2 {
		r.kept = make([][][2]uint32, r.list.Chunks())
	}
}

// appendChunk may be called by several threads at once, for different chunks.
func (r *edgeReader) appendChunk(dst []edgelist.Edge, chunk int) []edgelist.Edge {
	if r.kept == nil {
		return r.list.AppendChunk(dst, chunk)
	}
	start, kept := len(dst), r.kept[chunk]
	if kept == nil {
		dst = r.list.AppendChunk(dst, chunk)
		kept = make([][2]uint32, len(dst)-start)
		for k, e := range dst[start:] {
			kept[k] = [2]uint32{uint32(e.From), uint32(e.To)}
		}
		r.kept[chunk] = kept
		return dst
	}
	dst = slices.Grow(dst, len(kept))[:start+len(kept)]
	room := dst[start:][:len(kept)]
	for k := range kept {
		room[k] = edgelist.Edge{From: int64(kept[k][0]), To: int64(kept[k][1])}
	}
	return dst
}
