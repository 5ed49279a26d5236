package graph

import (
	"iter"
	"math/bits"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// sidePlan is a side of a block together with what is needed to fill the block.
type sidePlan struct {
	Side
	keys      rankedSet
	positions []uint32 // by index among the keys
	weights   []uint32 // by position
}

func (p *sidePlan) position(key uint64) uint32 { return p.positions[p.keys.index(key)] }

// planSide asks the members of a line for the slots of the keys that occur, and gives each key a position. Collective.
func (b *builder) planSide(l *line, occurring []uint64) (*sidePlan, error) {
	asked := make([][]uint64, len(l.members))
	for member := range asked {
		asked[member] = occurring[l.bases[member]/64 : l.bases[member+1]/64]
	}
	answers, err := b.askOwners(l.comm, asked)
	if err != nil {
		return nil, err
	}
	mirrored, orders := make([][]uint32, len(l.members)), make([]rankedSet, len(l.members))
	for member := range mirrored {
		if member != l.comm.Rank() {
			slots := make([]uint64, len(asked[member]))
			for _, answer := range answers[member] {
				slots[uint32(answer)/64] |= 1 << (answer % 64)
			}
			mirrored[member], orders[member] = bitops.AppendOnes(nil, slots, 0), newRankedSet(slots)
		}
	}
	halo, err := pgas.NewHalo(l.comm, len(b.locals), mirrored)
	if err != nil {
		return nil, err
	}

	p := &sidePlan{Side: Side{halo, hugemem.Make[int64](halo.Len())}, keys: newRankedSet(occurring)}
	p.positions, p.weights = hugemem.Make[uint32](bitops.Count(occurring))[:0], make([]uint32, halo.Len())
	for slot, local := range b.locals {
		p.Vertices[slot] = b.owners.Global(b.comm.Rank(), int(local))
	}
	for member, rank := range l.members {
		start, _ := halo.Segment(member)
		unread := answers[member]
		for local := range ones(asked[member]) {
			position := uint32(unread[0])
			if member != l.comm.Rank() {
				position = uint32(start) + orders[member].index(uint64(position))
			}
			p.positions = append(p.positions, position)
			p.Vertices[position], p.weights[position] = b.owners.Global(rank, local), uint32(unread[0]>>32)
			unread = unread[1:]
		}
		hugemem.Release(answers[member])
		hugemem.Release(mirrored[member])
	}
	return p, nil
}

// askOwners sends each rank a bitmap of its vertices. For each bit it gets back the vertex's weight above its slot.
func (b *builder) askOwners(c *mpi.Comm, asked [][]uint64) ([][]uint64, error) {
	questions, err := mpi.NewExchanger[uint64](c).Exchange(asked)
	if err != nil {
		return nil, err
	}
	answers := make([][]uint64, len(questions))
	for rank, question := range questions {
		answers[rank] = make([]uint64, 0, bitops.Count(question))
		for local := range ones(question) {
			slot := b.slots[local]
			answers[rank] = append(answers[rank], uint64(b.weights[slot])<<32|uint64(slot))
		}
	}
	return mpi.NewExchanger[uint64](c).Exchange(answers)
}

// planBlock plans both sides of a block. Collective.
func (b *builder) planBlock(rowKeys, columnKeys []uint64) (rows, columns *sidePlan, err error) {
	if rows, err = b.planSide(&b.router.rows, rowKeys); err != nil {
		return nil, nil, err
	}
	if columns, err = b.planSide(&b.router.columns, columnKeys); err != nil {
		return nil, nil, err
	}
	if b.grid.Rows == 1 {
		hugemem.Release(rows.Vertices)
		rows.Vertices = columns.Vertices[:rows.Halo.Len()]
	}
	return rows, columns, nil
}

// rankedSet is a bitmap that can also tell how many members come before a given one.
type rankedSet []struct {
	word   uint64
	before uint32
}

func newRankedSet(words []uint64) rankedSet {
	set, before := make(rankedSet, len(words)), 0
	for i, word := range words {
		set[i].word, set[i].before = word, uint32(before)
		before += bits.OnesCount64(word)
	}
	return set
}

func (s rankedSet) index(member uint64) uint32 {
	entry := &s[member/64]
	return entry.before + uint32(bits.OnesCount64(entry.word&(1<<(member%64)-1)))
}

// ones yields the numbers of a bitmap's set bits in rising order.
func ones(words []uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range words {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
