package graph

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// countedDegrees: degrees below this are ordered by a counting sort, and the few above it by comparison.
const countedDegrees = 1 << 12

// census is what the first reading of the edges learns about one block.
type census struct {
	rowArcs []int64  // by row key, repeats included
	columns []uint64 // a bit for each column key that occurs
}

func (b *builder) takeCensus(s sense) (*census, error) {
	r := b.router
	c := &census{hugemem.Make[int64](r.rows.keys()), hugemem.Make[uint64](r.columns.keys() / 64)}
	return c, r.deliver(s, func(arcs []arc) {
		rowArcs, columns, shift := c.rowArcs, c.columns, r.columnBits%64
		for _, arc := range arcs {
			rowArcs[arc>>shift]++
		}
		for _, arc := range arcs {
			key := arc & (1<<shift - 1)
			if word := &columns[key/64]; atomic.LoadUint64(word)>>(key%64)&1 == 0 {
				atomic.OrUint64(word, 1<<(key%64))
			}
		}
	})
}

// rows has a bit for each row key that occurs.
func (c *census) rows() []uint64 {
	rows := make([]uint64, len(c.rowArcs)/64)
	for key, arcs := range c.rowArcs {
		rows[key/64] |= uint64(-arcs) >> 63 << (key % 64)
	}
	return rows
}

// numberByDegree sends the counts of the rows to their owners, and gives out the slots.
func (b *builder) numberByDegree(censuses []*census) error {
	rows := &b.router.rows
	degrees := make([]uint32, b.owners.Count(b.comm.Rank()))
	exchanger, out := mpi.NewExchanger[int64](rows.comm), make([][]int64, len(rows.members))
	for _, census := range censuses {
		for member := range out {
			out[member] = census.rowArcs[rows.bases[member]:rows.bases[member+1]]
		}
		in, err := exchanger.Exchange(out)
		if err != nil {
			return err
		}
		for _, counts := range in {
			for local, degree := range degrees {
				degrees[local] = uint32(min(int64(degree)+counts[local], math.MaxUint32))
			}
		}
	}
	b.giveSlots(degrees)
	hugemem.Release(degrees)
	return nil
}

// giveSlots numbers the vertices that have an edge by falling degree. Equal degrees keep their order, and with it
// whatever locality the input's numbering has.
func (b *builder) giveSlots(degrees []uint32) {
	var next [countedDegrees + 1]int
	for _, degree := range degrees {
		next[min(degree, countedDegrees)]++
	}
	heavy, slots := next[countedDegrees], 0
	for degree := countedDegrees; degree > 0; degree-- {
		next[degree], slots = slots, slots+next[degree]
	}
	b.slots, b.locals, b.weights = hugemem.Make[uint32](len(degrees)), hugemem.Make[uint32](slots), make([]uint32, slots)
	for local, degree := range degrees {
		b.slots[local] = noSlot
		if class := min(degree, countedDegrees); class > 0 {
			b.locals[next[class]] = uint32(local)
			next[class]++
		}
	}
	slices.SortStableFunc(b.locals[:heavy], func(u, v uint32) int { return cmp.Compare(degrees[v], degrees[u]) })
	for slot, local := range b.locals {
		b.slots[local], b.weights[slot] = uint32(slot), degrees[local]
	}
}
