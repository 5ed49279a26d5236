package graph

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// routeBatch is how many edges are located at once: enough to hide the call, few enough to stay in cache.
const routeBatch = 512

// sense says which arcs an input edge stands for.
type sense uint8

const (
	forward sense = 1 << iota
	backward
	bothWays = forward | backward
)

// line is the grid row or the grid column that this rank is in. Before slots exist, a vertex of one of its members is
// known by a key: its place at its owner, after the places of all earlier members.
type line struct {
	comm    *mpi.Comm
	members []int // their ranks in the graph's communicator
	bases   []int // each member's first key, a multiple of 64, and then the number of keys
}

func (l *line) keys() int { return l.bases[len(l.members)] }

// arc is a row key above a column key.
type arc = uint64

// address is what a vertex's owner contributes to an arc and to its destination, as the source and as the target.
type address struct {
	rowBase, columnBase uint64
	asSource, asTarget  int32
}

// router sends the input's edges to the ranks whose blocks they fall in.
type router struct {
	comm          *mpi.Comm
	owners        pgas.Map
	edges         edgelist.List
	team          *team.Team
	rows, columns line
	addresses     []address // by rank
	columnBits    uint

	workers   []routeWorker
	exchanger *mpi.Exchanger[arc]

	progress     func(fraction float64)
	pass, passes int
}

type routeWorker struct {
	edges  []edgelist.Edge
	out    [][]arc // by rank
	mine   []arc
	ends   [2 * routeBatch]int64
	owners [2 * routeBatch]int32
	places [2 * routeBatch]int
}

func newRouter(g *Graph, edges edgelist.List, threads *team.Team, progress func(float64)) (*router, error) {
	r := &router{
		comm: g.comm, owners: g.owners, edges: edges, team: threads, progress: progress,
		addresses: make([]address, g.comm.Size()), workers: make([]routeWorker, threads.Size()),
		exchanger: mpi.NewExchanger[arc](g.comm),
	}
	for i := range r.workers {
		r.workers[i].out = make([][]arc, g.comm.Size())
	}
	myRow, myColumn := g.grid.Position(g.comm.Rank())
	rowKeys, columnKeys := make([]int, g.grid.Columns), make([]int, g.grid.Rows)
	r.rows.bases, r.columns.bases = []int{0}, []int{0}
	for rank := range r.addresses {
		row, column := g.grid.Position(rank)
		r.addresses[rank] = address{
			uint64(rowKeys[column]), uint64(columnKeys[row]), int32(g.grid.Rank(0, column)), int32(g.grid.Rank(row, 0)),
		}
		keys := 64 * wordsFor(g.owners.Count(rank))
		rowKeys[column], columnKeys[row] = rowKeys[column]+keys, columnKeys[row]+keys
		if column == myColumn {
			r.rows.members, r.rows.bases = append(r.rows.members, rank), append(r.rows.bases, rowKeys[column])
		}
		if row == myRow {
			r.columns.members, r.columns.bases = append(r.columns.members, rank), append(r.columns.bases, columnKeys[row])
		}
	}
	r.columnBits = uint(bits.Len(uint(max(slices.Max(columnKeys), 1) - 1)))
	if bits.Len(uint(max(slices.Max(rowKeys), 1)-1))+int(r.columnBits) > 64 {
		return nil, fault.Inputf("%d vertices are too many for %d ranks: use more ranks", g.Vertices(), g.comm.Size())
	}
	var err error
	r.columns.comm, r.rows.comm, err = g.grid.Split(g.comm)
	return r, err
}

// deliver reads the input once, and calls take with batches of the arcs of this rank's block.
// The threads call it at the same time, but never with arcs of the same row. Collective.
func (r *router) deliver(s sense, take func(arcs []arc)) error {
	rounds := []int64{int64((r.edges.Chunks() + r.team.Size() - 1) / r.team.Size())}
	if err := mpi.Allreduce(r.comm, mpi.Max, rounds); err != nil {
		return err
	}
	for round := range int(rounds[0]) {
		r.team.Run(func(thread int) { r.address(&r.workers[thread], round*r.team.Size()+thread, s) })
		out := r.workers[0].out
		for i := 1; i < len(r.workers); i++ {
			for rank, arcs := range r.workers[i].out {
				out[rank] = append(out[rank], arcs...)
			}
		}
		in, err := r.exchanger.Exchange(out)
		if err != nil {
			return err
		}
		r.team.Run(func(thread int) {
			for _, arcs := range in {
				take(r.shareOf(thread, arcs))
			}
		})
		r.report(float64(round+1) / float64(rounds[0]))
	}
	r.pass++
	return nil
}

func (r *router) report(fractionOfPass float64) {
	if r.progress != nil {
		r.progress((float64(r.pass) + fractionOfPass) / float64(r.passes))
	}
}

// address sorts the arcs of one chunk by destination.
func (r *router) address(w *routeWorker, chunk int, s sense) {
	for rank := range w.out {
		w.out[rank] = w.out[rank][:0]
	}
	if chunk >= r.edges.Chunks() {
		return
	}
	w.edges = r.edges.AppendChunk(w.edges[:0], chunk)
	out, addresses, shift := w.out, r.addresses, r.columnBits%64
	for batch := range slices.Chunk(w.edges, routeBatch) {
		ends := w.ends[:0]
		for _, edge := range batch {
			if edge.From != edge.To {
				ends = append(ends, edge.From, edge.To)
			}
		}
		r.owners.LocateAll(ends, w.owners[:], w.places[:])
		for i := 0; i < len(ends); i += 2 {
			from, to := &addresses[w.owners[i]], &addresses[w.owners[i+1]]
			fromPlace, toPlace := uint64(w.places[i]), uint64(w.places[i+1])
			if s&forward != 0 {
				rank := from.asSource + to.asTarget
				out[rank] = append(out[rank], (from.rowBase+fromPlace)<<shift|(to.columnBase+toPlace))
			}
			if s&backward != 0 {
				rank := to.asSource + from.asTarget
				out[rank] = append(out[rank], (to.rowBase+toPlace)<<shift|(from.columnBase+fromPlace))
			}
		}
	}
}

// shareOf picks the arcs whose rows belong to a thread. Rows are dealt out 64 at a time, by a hash.
func (r *router) shareOf(thread int, arcs []arc) []arc {
	if r.team.Size() == 1 {
		return arcs
	}
	mine := slices.Grow(r.workers[thread].mine[:0], len(arcs))[:len(arcs)]
	r.workers[thread].mine = mine
	count, shift, threads := 0, r.columnBits%64, uint64(r.team.Size())
	for _, arc := range arcs {
		mine[count] = arc
		if uint64(uint32(arc>>shift/64)*0x9e3779b1)*threads>>32 == uint64(thread) {
			count++
		}
	}
	return mine[:count]
}

func wordsFor(bitCount int) int { return (bitCount + 63) / 64 }
