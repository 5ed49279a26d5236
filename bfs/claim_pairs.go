package bfs

import (
	"encoding/binary"
	"math"
	"slices"
	"sort"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// pairClaimer sends each owner the pairs of vertex and parent that were found for it, and lets the owner decide.
// They go by put or by Alltoallv, as the variant's route says.
type pairClaimer struct {
	tree    *tree
	halo    *pgas.Halo
	cost    *pgas.Cost
	mailbox *pgas.Mailbox
	format  pairFormat
	out     [][]byte
	others  [adoptBatch]probe.Arc
	// unbroken is, by rank, how many of its first positions are its first slots. Those need no lookup.
	unbroken []uint32
}

func newPairClaimer(s *Searcher, halo *pgas.Halo) (claimer, error) {
	c := &pairClaimer{
		tree: s.tree, halo: halo, cost: &s.cost, format: pairFormatFor(s.graph), out: make([][]byte, halo.Comm().Size()),
	}
	for rank := range c.out {
		start, end := halo.Segment(rank)
		if rank != halo.Comm().Rank() {
			c.out[rank] = hugemem.Reserve[byte](int(c.format) * (end - start))
		}
		c.unbroken = append(c.unbroken, uint32(sort.Search(end-start, func(i int) bool {
			_, slot := halo.Locate(uint32(start + i))
			return int(slot) > i
		})))
	}
	var err error
	c.mailbox, err = pgas.NewMailbox(halo.Comm(), pgas.MailboxOptions{
		Route: s.opts.route(), Transport: s.opts.Transport, Cost: &s.cost,
		Expect: int(c.format) * (halo.Len() - halo.Slots()) / (len(c.out) - 1),
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *pairClaimer) claim(found []probe.Arc, parents []int64) error {
	c.address(found, parents)
	in, err := c.exchange()
	for _, message := range in {
		c.format.adoptAll(c.tree, message)
	}
	return err
}

// address adopts this rank's own vertices, and adds the others to the messages for their owners.
func (c *pairClaimer) address(found []probe.Arc, parents []int64) {
	for batch := range slices.Chunk(found, adoptBatch) {
		probe.PrefetchFrom(parents, batch)
		own, others := probe.Split(uint32(c.halo.Slots()), batch, c.others[:0])
		c.tree.adoptAll(own, parents)
		for len(others) > 0 {
			others = c.addressRun(others, parents)
		}
	}
}

// addressRun addresses the first arcs, as far as they have one owner, and returns the rest.
func (c *pairClaimer) addressRun(arcs []probe.Arc, parents []int64) []probe.Arc {
	owner, _ := c.halo.Locate(arcs[0].To)
	start, end := c.halo.Segment(owner)
	message, format, unbroken := c.out[owner], c.format, c.unbroken[owner]
	for i, arc := range arcs {
		slot := arc.To - uint32(start)
		if slot >= unbroken {
			if slot >= uint32(end-start) {
				c.out[owner] = message
				return arcs[i:]
			}
			_, slot = c.halo.Locate(arc.To)
		}
		message = format.append(message, slot, parents[arc.From])
	}
	c.out[owner] = message
	return nil
}

// exchange returns the messages for this rank, which hold until the next address. Collective.
func (c *pairClaimer) exchange() ([][]byte, error) {
	in, err := c.mailbox.Exchange(c.out)
	for rank, message := range c.out {
		if rank != c.halo.Comm().Rank() {
			chargeClaims(c.cost, int64(len(message)))
		}
		c.out[rank] = message[:0]
	}
	return in, err
}

func (c *pairClaimer) reset()                      {}
func (c *pairClaimer) atomics() int64              { return 0 }
func (c *pairClaimer) transport() window.Transport { return c.mailbox.Transport() }
func (c *pairClaimer) free() error                 { return c.mailbox.Free() }

// pairFormat is the bytes that a pair takes: four for the slot, and four or eight for the parent.
type pairFormat int

const narrowPairs, widePairs pairFormat = 8, 12

func pairFormatFor(g *graph.Graph) pairFormat {
	if g.Vertices() > math.MaxUint32 {
		return widePairs
	}
	return narrowPairs
}

func (f pairFormat) append(message []byte, slot uint32, parent int64) []byte {
	message = binary.LittleEndian.AppendUint64(message, uint64(parent)<<32|uint64(slot))
	if f == widePairs {
		message = binary.LittleEndian.AppendUint32(message, uint32(parent>>32))
	}
	return message
}

func (f pairFormat) read(message []byte) (slot uint32, parent int64) {
	pair := binary.LittleEndian.Uint64(message)
	if parent = int64(pair >> 32); f == widePairs {
		parent |= int64(binary.LittleEndian.Uint32(message[8:])) << 32
	}
	return uint32(pair), parent
}

func (f pairFormat) adoptAll(t *tree, message []byte) {
	for len(message) > 0 {
		arcs, parents, n := &t.offered.arcs, &t.offered.parents, 0
		for ; n < adoptBatch && len(message) > 0; n, message = n+1, message[f:] {
			arcs[n].To, parents[n] = f.read(message)
			arcs[n].From = uint32(n)
		}
		t.adoptAll(arcs[:n], parents[:])
	}
}
