package bfs

import (
	"errors"
	"math/bits"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/probe"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// globalVisited is the visited bitmap of a side's ranks, in windows. It has a bit for each slot of each rank.
type globalVisited struct {
	tree    *tree
	halo    *pgas.Halo
	cost    *pgas.Cost
	owners  pgas.Map
	starts  []int64 // by rank: the index of its first slot
	bitmap  *pgas.Bitmap
	indices []int64
	depth   int // the level whose claims the bitmap is ready for, or 0
}

func newGlobalVisited(s *Searcher, halo *pgas.Halo) (*globalVisited, error) {
	c := halo.Comm()
	v := &globalVisited{tree: s.tree, halo: halo, cost: &s.cost, starts: make([]int64, c.Size()+1)}
	err := mpi.Allgather(c, []int64{int64(halo.Slots())}, v.starts[1:])
	if err != nil {
		return nil, err
	}
	for rank := range c.Size() {
		v.starts[rank+1] += v.starts[rank]
	}
	if v.owners, err = pgas.Ranges(v.starts); err != nil {
		return nil, err
	}
	v.bitmap, err = pgas.NewBitmap(c, v.owners, s.opts.Transport)
	return v, err
}

// prepare brings the bitmap up to date after levels that were not claimed through it, and finds the indices of the
// arcs' targets. Collective.
func (v *globalVisited) prepare(found []probe.Arc) (err error) {
	if depth := v.tree.depth(); v.depth != depth {
		copy(v.bitmap.Local(), v.tree.visited)
		err = v.sync(v.bitmap)
	}
	v.depth = v.tree.depth() + 1
	v.indices = v.indices[:0]
	for _, arc := range found {
		rank, slot := v.halo.Locate(arc.To)
		v.indices = append(v.indices, v.starts[rank]+int64(slot))
	}
	return err
}

func (v *globalVisited) sync(structure interface{ Sync() error }) error {
	defer charge(&v.cost.Waiting, time.Now())
	return structure.Sync()
}

// communicating books the time and the bytes until its result is passed to communicated.
func (v *globalVisited) communicating() (time.Time, int64) {
	return time.Now(), v.halo.Comm().Traffic().Bytes
}

func (v *globalVisited) communicated(start time.Time, bytesBefore int64) {
	charge(&v.cost.Communication, start)
	chargeClaims(v.cost, v.halo.Comm().Traffic().Bytes-bytesBefore)
}

func (v *globalVisited) reset()                      { v.depth = 0 }
func (v *globalVisited) transport() window.Transport { return v.bitmap.Transport() }

// fetchOrClaimer sets each vertex's bit by remote fetch-or. Only the rank that finds it clear puts a parent.
type fetchOrClaimer struct {
	*globalVisited
	parents claimer
	won     []int64
}

func newFetchOrClaimer(s *Searcher, halo *pgas.Halo) (claimer, error) {
	visited, err := newGlobalVisited(s, halo)
	if err != nil {
		return nil, err
	}
	parents, err := newPairClaimer(s, halo)
	if err != nil {
		return nil, errors.Join(err, visited.bitmap.Free())
	}
	return &fetchOrClaimer{globalVisited: visited, parents: parents}, nil
}

func (c *fetchOrClaimer) claim(found []probe.Arc, parents []int64) error {
	if err := c.prepare(found); err != nil {
		return err
	}
	start, bytes := c.communicating()
	c.won = c.bitmap.Claim(c.indices, c.won[:0])
	c.communicated(start, bytes)
	if !c.tree.parents.largest { // otherwise a loser may have the larger parent
		winners := 0
		for i, index := range c.indices {
			if winners < len(c.won) && c.won[winners] == index {
				found[winners] = found[i]
				winners++
			}
		}
		found = found[:winners]
	}
	return errors.Join(c.parents.claim(found, parents), c.sync(c.bitmap))
}

func (c *fetchOrClaimer) atomics() int64 { return c.bitmap.Counters().MPICalls }

func (c *fetchOrClaimer) free() error { return errors.Join(c.bitmap.Free(), c.parents.free()) }

// accumulateClaimer ORs each vertex's bit and MAXes its parent, and waits for no reply. The owner then looks for new bits.
type accumulateClaimer struct {
	*globalVisited
	offers *pgas.AtomicArray[int64] // the largest parent offered, plus one
	values []int64
}

func newAccumulateClaimer(s *Searcher, halo *pgas.Halo) (claimer, error) {
	visited, err := newGlobalVisited(s, halo)
	if err != nil {
		return nil, err
	}
	offers, err := pgas.NewAtomicArray[int64](halo.Comm(), visited.owners, mpi.Max, s.opts.Transport)
	if err != nil {
		return nil, errors.Join(err, visited.bitmap.Free())
	}
	return &accumulateClaimer{globalVisited: visited, offers: offers}, nil
}

func (c *accumulateClaimer) claim(found []probe.Arc, parents []int64) error {
	if c.depth == 0 {
		clear(c.offers.Local())
		if err := c.sync(c.offers); err != nil {
			return err
		}
	}
	if err := c.prepare(found); err != nil {
		return err
	}
	c.values = c.values[:0]
	for _, arc := range found {
		c.values = append(c.values, parents[arc.From]+1)
	}
	start, bytes := c.communicating()
	c.bitmap.Set(c.indices)
	c.offers.Update(c.indices, c.values)
	err := c.offers.Flush()
	c.communicated(start, bytes)
	if err := errors.Join(err, c.sync(c.offers), c.sync(c.bitmap)); err != nil {
		return err
	}
	c.adoptOffers()
	defer charge(&c.cost.Waiting, time.Now())
	return c.halo.Comm().Barrier() // a fast rank must not begin the next level's claims while this one looks for new bits
}

func (c *accumulateClaimer) adoptOffers() {
	offers, next := c.offers.Local(), c.tree.cleanNext().Words()
	for i, word := range c.bitmap.Local() {
		// A vertex that this rank has just settled by itself may have been offered a larger parent.
		for word &= ^c.tree.visited[i] | next[i]; word != 0; word &= word - 1 {
			slot := uint32(64*i + bits.TrailingZeros64(word))
			if offers[slot] > 0 {
				c.tree.adopt(slot, offers[slot]-1)
			}
		}
	}
}

func (c *accumulateClaimer) atomics() int64 {
	return c.bitmap.Counters().MPICalls + c.offers.Counters().MPICalls
}

func (c *accumulateClaimer) free() error { return errors.Join(c.bitmap.Free(), c.offers.Free()) }
