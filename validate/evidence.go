package validate

import (
	"fmt"
	"sync"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// testimony is one call of Batch.Tell.
type testimony[E mpi.Number] struct {
	vertex   int64
	evidence E
}

// ledger combines what this rank's edges tell each of their ends, so that one number a vertex goes to its owner.
type ledger[E mpi.Number] struct {
	mu       sync.Mutex
	op       mpi.Op
	ends     *endSet
	used     bool
	told     []uint64 // a bit for each slot
	evidence []E      // by slot, where told
	round    []E
}

func combine[E mpi.Number](op mpi.Op, a, b E) E {
	switch op {
	case mpi.Min:
		return min(a, b)
	case mpi.Max:
		return max(a, b)
	default:
		return a + b
	}
}

func (l *ledger[E]) reset(op mpi.Op, ends *endSet) {
	l.op, l.ends, l.used = op, ends, false
	clear(l.told)
}

// record may be called by several threads at once.
func (l *ledger[E]) record(testimonies []testimony[E]) {
	if len(testimonies) == 0 {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.told == nil {
		l.told, l.evidence = make([]uint64, wordsFor(int64(l.ends.slots))), hugemem.Make[E](l.ends.slots)
	}
	l.used = true
	for _, t := range testimonies {
		if !l.ends.has(t.vertex) {
			panic(fmt.Sprintf("validate: evidence for vertex %d, which is not an end of an edge in the batch", t.vertex))
		}
		slot := l.ends.slot(t.vertex)
		if l.wasTold(slot) {
			t.evidence = combine(l.op, l.evidence[slot], t.evidence)
		}
		l.told[slot>>6] |= 1 << (slot & 63)
		l.evidence[slot] = t.evidence
	}
}

func (l *ledger[E]) wasTold(slot int) bool { return l.told[slot>>6]>>(slot&63)&1 != 0 }

// keepTold narrows vertices, whose slots start at firstSlot, to those that were told something, and returns what.
func (l *ledger[E]) keepTold(firstSlot int, vertices []int64) (told []int64, evidence []E) {
	if !l.used {
		return nil, nil
	}
	told, l.round = vertices[:0], l.round[:0]
	for k, v := range vertices {
		if l.wasTold(firstSlot + k) {
			told, l.round = append(told, v), append(l.round, l.evidence[firstSlot+k])
		}
	}
	return told, l.round
}

// deliver combines the ledgers of all ranks into the owners' evidence.
func (c *Checker[V, E]) deliver(owned []E) error {
	used := []uint8{0}
	if c.ledger.used {
		used[0] = 1
	}
	if err := mpi.Allreduce(c.comm, mpi.Max, used); err != nil || used[0] == 0 {
		return err
	}
	if err := c.comm.Agree(c.checkLength("evidence", len(owned))); err != nil {
		return err
	}
	return c.inRounds(func(firstSlot int, vertices []int64) error {
		told, evidence := c.ledger.keepTold(firstSlot, vertices)
		return c.post.deliver(told, evidence, c.ledger.op, owned)
	})
}
