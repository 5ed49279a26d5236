package load

import (
	"cmp"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/dictionary"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/memory"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
	"github.com/bfs-rma/bfs-rma/internal/parse"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// finish makes one graph of the parts.
func (l *loader) finish() (*Graph, error) {
	if err := cmp.Or(l.checkEdgeCounts(), l.checkFirstRow()); err != nil {
		return nil, err
	}
	g := &Graph{Tuples: l.tuples, Files: l.files}
	var err error
	if g.Directed, err = l.direction(); err != nil {
		return nil, err
	}
	if g.IDs, err = l.number(); err != nil {
		return nil, err
	}
	if err := l.checkSet(g.IDs.Len()); err != nil {
		return nil, err
	}
	for _, p := range l.parts {
		if p.vertexList {
			g.Tuples -= p.tally[parse.Records]
		}
	}
	mirror := g.Directed && l.parts[0].Layout.Symmetric
	if mirror {
		g.Tuples *= 2
	}
	g.Memory = l.parts[0].needs(g.IDs.Len(), g.Tuples)
	if err := memory.Check(l.name(), g.Memory, l.opts.Memory); err != nil {
		return nil, err
	}
	g.Edges, g.Notices = l.edges(mirror), l.notices
	return g, nil
}

// edges joins this rank's pieces. mirror adds the reverse of each edge.
func (l *loader) edges(mirror bool) edgelist.List {
	if first := l.parts[0]; first.inPlace {
		return newFramesInPlace(first, l.pieces)
	}
	var list pairs.List
	for i := range l.pieces {
		if x := &l.pieces[i]; !x.part.vertexList {
			list = append(list, x.edges...)
		}
	}
	if mirror {
		return list.WithReverses()
	}
	return list
}

// direction reports whether the graph is directed.
func (l *loader) direction() (bool, error) {
	var declared parse.Direction
	for _, p := range l.parts {
		declared |= p.Layout.Direction | p.tally.Direction()
	}
	for _, p := range l.properties {
		declared |= p.Direction
	}
	switch chosen := l.opts.Direction; {
	case chosen == parse.Directed && declared&parse.Undirected != 0 && l.parts[0].Layout.Symmetric:
		l.noticef("%s: is symmetric, so with --directed each edge leads both ways", l.name())
	case chosen == parse.Directed && declared&parse.Undirected != 0:
		l.noticef("%s: declares undirected edges; with --directed each leads only from its first vertex to its second", l.name())
	case chosen != 0:
	case declared == parse.Directed|parse.Undirected:
		return false, fault.Inputf("%s: declares both directed and undirected edges: choose with --directed or --undirected", l.name())
	case declared == 0:
		l.noticef("%s: does not say whether it is directed, and was read as undirected; --directed or --undirected settles it", l.name())
	}
	return cmp.Or(l.opts.Direction, declared) == parse.Directed, nil
}

// number turns the ends of all edges into vertex numbers.
func (l *loader) number() (*dictionary.Dictionary, error) {
	switch first := l.parts[0]; {
	case first.Layout.Frames.Named:
		names := map[int64][]byte{}
		for i := range l.pieces {
			if x := &l.pieces[i]; len(x.frames.Names) > 0 {
				names[x.index] = x.frames.Names
			}
		}
		d, err := dictionary.FromStored(l.comm, names, first.Layout.Vertices())
		if err != nil {
			return nil, first.errorf("%w", err)
		}
		return d, nil
	case first.Layout.Bipartite:
		return l.numberSides(first.Layout.Rows, first.Layout.Columns)
	case first.Layout.Numbered:
		return dictionary.Consecutive(l.comm, first.Layout.FirstID, first.Layout.Vertices()), nil
	case l.tuples == 0:
		return nil, fault.Inputf("%s: is empty: it has no edges", l.name())
	}
	return l.numberTokens()
}

func (l *loader) numberTokens() (*dictionary.Dictionary, error) {
	tokens := make([]dictionary.Tokens, len(l.workers))
	for thread, w := range l.workers {
		tokens[thread].Table = &w.parser.Table
	}
	for i := range l.pieces {
		x, t := &l.pieces[i], &tokens[l.pieces[i].thread]
		for k := range x.edges {
			t.Chunks, t.Largest = append(t.Chunks, &x.edges[k]), max(t.Largest, x.largest)
		}
	}
	d, err := dictionary.Build(l.comm, l.team, tokens)
	table := l.parts[0].Layout.Table
	if err != nil || table.Chosen {
		return d, err
	}
	a, b, err := d.Twins()
	if a != nil {
		err = fault.Inputf("%s: the ids %+.60q and %+.60q may be one vertex in two spellings: spell them alike, or use --columns %d,%d to keep them apart",
			l.name(), a, b, table.From+1, table.To+1)
	}
	return d, l.comm.Agree(err)
}

// numberSides numbers the right side of a bipartite graph after the left. Sides of unknown size end at their last vertex.
func (l *loader) numberSides(left, right int64) (*dictionary.Dictionary, error) {
	sizes := []int64{left, right}
	var chunks []*pairs.Chunk
	for i := range l.pieces {
		for k := range l.pieces[i].edges {
			chunks = append(chunks, &l.pieces[i].edges[k])
		}
	}
	if left == 0 {
		for _, chunk := range chunks {
			for i := range chunk.Low {
				sizes[i%2] = max(sizes[i%2], chunk.End(i)+1)
			}
		}
		if err := mpi.Allreduce(l.comm, mpi.Max, sizes); err != nil {
			return nil, err
		}
	}
	l.team.For(len(chunks), 1, func(_, k, _ int) {
		for i := 1; i < len(chunks[k].Low); i += 2 {
			chunks[k].SetEnd(i, chunks[k].End(i)+sizes[0])
		}
	})
	l.noticef("%s: is bipartite, with %d rows and %d columns: row i is vertex i, and column j is vertex %d + j",
		l.name(), sizes[0], sizes[1], sizes[0])
	return dictionary.Consecutive(l.comm, 1, sizes[0]+sizes[1]), nil
}

// checkEdgeCounts compares edge lists with the counts in their headers.
// A count covers its part and the parts without one that follow, or else the whole graph.
func (l *loader) checkEdgeCounts() error {
	var total int64
	found := make([]int64, len(l.parts))
	var run int64
	for i, p := range slices.Backward(l.parts) {
		if p.vertexList {
			continue
		}
		total, run = total+p.tally[parse.Records], run+p.tally[parse.Records]
		if p.Layout.CountsEdges() {
			found[i], run = run, 0
		}
	}
	for i, p := range l.parts {
		switch declared := p.Layout.Records; {
		case !p.Layout.CountsEdges(), declared == total:
		case found[i] < declared:
			return p.errorf("is truncated: its header declares %d edges, and it has %d; if it was cut on purpose, remove that count",
				declared, found[i])
		case found[i] > declared:
			l.noticef("%s: its header declares %d edges, and %d were read", p.label(), declared, found[i])
		}
	}
	return nil
}

// checkFirstRow refuses a first row that fits the rest of its file as the numbers of vertices and edges. It is collective.
func (l *loader) checkFirstRow() error {
	for _, p := range l.parts {
		counts := p.Layout.Table.Counts
		if len(counts) == 0 || counts[len(counts)-1] == 0 || counts[len(counts)-1] != p.tally[parse.Records]-1 {
			continue
		}
		// The first row has the vertex count as an id, so only the other ends tell.
		above := []int64{0}
		for i := range l.pieces {
			for _, chunk := range l.pieces[i].edges {
				for _, token := range chunk.Low {
					if l.pieces[i].part == p && int64(token) > counts[0] {
						above[0]++
					}
				}
			}
		}
		if err := mpi.Allreduce(l.comm, mpi.Sum, above); err != nil {
			return err
		}
		if counts[1] > counts[0] {
			above[0]--
		}
		if above[0] == 0 {
			return p.errorf("its first row may be an edge, or say that there are %d vertices and %d edges: "+
				"use --header yes to skip it, or --header no", counts[0], counts[len(counts)-1])
		}
	}
	return nil
}
