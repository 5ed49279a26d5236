package validate

import (
	"math/bits"
	"sync/atomic"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// allEndsTuples is the number of tuples on a rank, for each vertex of the graph, from which the rank keeps the values
// of all vertices. That costs little beside its edges, and saves a pass over them and a look-up for each end.
const allEndsTuples = 6

// endSet is the vertices that this rank's edges may touch. Each has a slot, in order of vertex.
type endSet struct {
	slots int
	words []endWord // nil if the set is all vertices, so that each is its own slot
}

// endWord covers 64 vertices.
type endWord struct {
	members   uint64
	firstSlot int
}

func (c *Checker[V, E]) findEnds() *endSet {
	if c.in.Matrix != nil || c.in.Tuples/int64(c.comm.Size()) >= allEndsTuples*c.in.Vertices {
		return &endSet{slots: int(c.in.Vertices)}
	}
	s := &endSet{words: hugemem.Make[endWord](wordsFor(c.in.Vertices))}
	c.team.For(c.in.Edges.Chunks(), 1, func(thread, chunk, _ int) {
		w := &c.workers[thread]
		w.edges = c.in.Edges.AppendChunk(w.edges[:0], chunk)
		for _, e := range w.edges {
			s.add(e.From)
			s.add(e.To)
		}
	})
	for i := range s.words {
		s.words[i].firstSlot = s.slots
		s.slots += bits.OnesCount64(s.words[i].members)
	}
	return s
}

func wordsFor(bits int64) int { return int((bits + 63) / 64) }

// add may be called by several threads at once.
func (s *endSet) add(v int64) {
	if members, bit := &s.words[v>>6].members, uint64(1)<<(v&63); atomic.LoadUint64(members)&bit == 0 {
		atomic.OrUint64(members, bit)
	}
}

func (s *endSet) has(v int64) bool {
	if s.words == nil {
		return uint64(v) < uint64(s.slots)
	}
	return uint64(v>>6) < uint64(len(s.words)) && s.words[v>>6].members>>(v&63)&1 != 0
}

// slot is the place of v, which must be in the set.
func (s *endSet) slot(v int64) int {
	if s.words == nil {
		return int(v)
	}
	w := &s.words[v>>6]
	return w.firstSlot + bits.OnesCount64(w.members&(1<<(v&63)-1))
}

// appendFrom appends the n lowest members that are not below v. There must be that many.
func (s *endSet) appendFrom(dst []int64, v int64, n int) []int64 {
	for ; n > 0; n-- {
		if s.words != nil {
			for s.words[v>>6].members>>(v&63) == 0 {
				v = v&^63 + 64
			}
			v += int64(bits.TrailingZeros64(s.words[v>>6].members >> (v & 63)))
		}
		dst = append(dst, v)
		v++
	}
	return dst
}

// inRounds calls exchange with all members of the set, a round at a time, as often on every rank.
func (c *Checker[V, E]) inRounds(exchange func(firstSlot int, vertices []int64) error) error {
	rounds, err := c.post.rounds(c.ends.slots)
	var slot int
	var next int64
	for ; err == nil && rounds > 0; rounds-- {
		c.round = c.ends.appendFrom(c.round[:0], next, min(c.post.roundLen, c.ends.slots-slot))
		n := len(c.round)
		if n > 0 {
			next = c.round[n-1] + 1
		}
		err = exchange(slot, c.round)
		slot += n
	}
	return err
}

// fetchEnds fills c.values from the owners.
func (c *Checker[V, E]) fetchEnds(owned []V) error {
	if c.values == nil {
		c.values = hugemem.Make[V](c.ends.slots)
	}
	c.values = c.values[:0]
	return c.inRounds(func(_ int, vertices []int64) (err error) {
		c.values, err = c.post.fetch(owned, vertices, c.values)
		return err
	})
}
