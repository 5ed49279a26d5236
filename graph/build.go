package graph

import (
	"runtime/debug"

	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// collectAfterArcs is the size of block from which a build leaves enough garbage to be worth a collection.
const collectAfterArcs = 1 << 24

// Options say how a graph is spread. Owners and Grid are the same on every rank. The zero value is a good choice.
type Options struct {
	// Owners spreads the vertices; see [Partition]. The zero Map stands for "auto".
	Owners pgas.Map
	// Grid spreads the edges. The zero Grid is one row: one-dimensional ownership.
	Grid pgas.Grid
	// Threads is the number that this rank works with; 0 is its fair share of the CPUs.
	Threads int
	// Progress, unless nil, is told from time to time what fraction of the work is done.
	Progress func(fraction float64)
}

// builder holds what the steps of a build share.
type builder struct {
	*Graph
	input   *input.Graph
	team    *team.Team
	router  *router
	weights []uint32 // by slot: arcs in both directions, repeats included
}

// Build makes the graph of an input. Collective.
//
// It reads the edges twice, first to count and number and then to fill the blocks in place, so it never holds an
// edge twice. A dense matrix is copied as bits, without listing its edges.
func Build(in *input.Graph, opts Options) (*Graph, error) {
	g, err := newGraph(in, opts)
	if err != nil {
		return nil, err
	}
	b := &builder{Graph: g, input: in, team: team.New(g.threads)}
	defer b.team.Close()
	if b.router, err = newRouter(g, in.Edges, b.team, opts.Progress); err != nil {
		return nil, err
	}
	if in.Matrix != nil && adjacency.SmallerDense(1, 1<<20, int64(in.Matrix.Density()*(1<<20))) {
		err = b.fromMatrix()
	} else {
		err = b.fromEdges()
	}
	if err == nil {
		err = b.countDegrees()
	}
	if err != nil {
		return nil, err
	}
	if len(g.out.matrix.Targets) >= collectAfterArcs {
		debug.FreeOSMemory()
	}
	return g, nil
}

func newGraph(in *input.Graph, opts Options) (*Graph, error) {
	c := in.Comm()
	g := &Graph{comm: c, owners: opts.Owners, grid: opts.Grid, threads: opts.Threads, directed: in.Directed}
	if g.threads <= 0 {
		g.threads = c.Threads()
	}
	if g.grid == (pgas.Grid{}) {
		g.grid = pgas.Grid{Rows: 1, Columns: c.Size()}
	}
	if g.owners.Ranks() == 0 {
		var err error
		if g.owners, err = Partition(in, "auto"); err != nil {
			return nil, err
		}
	}
	return g, c.Agree(g.checkLayout(in.Vertices))
}

func (g *Graph) checkLayout(vertices int64) error {
	ranks := g.comm.Size()
	switch {
	case g.grid.Rows < 1 || ranks%g.grid.Rows != 0 || g.grid.Columns != ranks/g.grid.Rows:
		return fault.Inputf("the grid %v does not match the %d ranks of this job", g.grid, ranks)
	case g.owners.Ranks() != ranks || g.owners.Len() != vertices:
		return fault.Inputf("the ownership map is for %d vertices on %d ranks, but there are %d on %d",
			g.owners.Len(), g.owners.Ranks(), vertices, ranks)
	case int64(g.owners.Count(g.comm.Rank())) >= int64(noSlot):
		return fault.Inputf("rank %d would own %d vertices, and the limit is 2^32: use more ranks",
			g.comm.Rank(), g.owners.Count(g.comm.Rank()))
	}
	return nil
}

func (b *builder) fromEdges() error {
	senses := []sense{bothWays}
	if b.directed {
		senses = []sense{forward, backward}
	}
	b.router.passes = 2 * len(senses)
	censuses := make([]*census, len(senses))
	for i, sense := range senses {
		var err error
		if censuses[i], err = b.takeCensus(sense); err != nil {
			return err
		}
	}
	if err := b.numberByDegree(censuses); err != nil {
		return err
	}
	blocks := make([]*filledBlock, len(senses))
	for i, census := range censuses {
		var err error
		if blocks[i], err = b.fillBlock(census, senses[i]); err != nil {
			return err
		}
	}
	b.keepNeighborsTogether(blocks)
	for i, block := range blocks {
		if !block.matrix.Dense() {
			block.matrix.Tidy(b.team)
			if senses[i] != forward {
				block.matrix.ChooseProbes(block.weights, b.team)
			}
		}
	}
	b.out, b.in = blocks[0].Block, blocks[len(blocks)-1].Block
	return nil
}

// countDegrees adds up each vertex's arcs over the blocks of its grid column, and from those the edges.
func (b *builder) countDegrees() error {
	matrix, halo := b.out.matrix, b.out.Rows.Halo
	lengths := hugemem.Make[uint32](matrix.Rows)
	b.team.For(matrix.Rows, rowGrain, func(_, lo, hi int) {
		for row := lo; row < hi; row++ {
			lengths[row] = uint32(matrix.Degree(row))
		}
	})
	out := make([][]uint32, halo.Comm().Size())
	for rank := range out {
		start, end := halo.Segment(rank)
		out[rank] = lengths[start:end]
	}
	in, err := mpi.NewExchanger[uint32](halo.Comm()).Exchange(out)
	if err != nil {
		return err
	}
	b.degrees = lengths[:halo.Slots()]
	var slots []uint32
	for rank := range in {
		slots = halo.Watched(slots[:0], rank)
		for k, slot := range slots {
			b.degrees[slot] = uint32(min(uint64(b.degrees[slot])+uint64(in[rank][k]), uint64(^uint32(0))))
		}
	}
	if len(lengths) > halo.Slots()+64 {
		b.degrees = append([]uint32(nil), b.degrees...)
	}
	arcs := []int64{matrix.Arcs()}
	err = mpi.Allreduce(b.comm, mpi.Sum, arcs)
	if b.edges = arcs[0]; !b.directed {
		b.edges /= 2
	}
	return err
}
