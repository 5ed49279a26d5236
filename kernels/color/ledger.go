package color

import "github.com/bits-and-blooms/bitset"

// ledger keeps what this rank's vertices have heard. One that waits for w neighbours needs no colour above w.
type ledger struct {
	waiting []uint64       // by slot: neighbours not yet heard from
	starts  []uint         // by slot: the first of its w+1 bits in taken
	taken   *bitset.BitSet // the colours that neighbours have
	ready   []uint32       // slots that wait for none and have no colour
}

func newLedger(waiting []uint64) *ledger {
	l := &ledger{waiting: waiting, starts: make([]uint, len(waiting)+1)}
	for slot, count := range waiting {
		if l.starts[slot+1] = l.starts[slot] + uint(count) + 1; count == 0 {
			l.ready = append(l.ready, uint32(slot))
		}
	}
	l.taken = bitset.New(l.starts[len(waiting)])
	return l
}

func (l *ledger) hear(n notice) {
	if bit := l.starts[n.slot] + uint(n.color); bit < l.starts[n.slot+1] {
		l.taken.Set(bit)
	}
	if l.waiting[n.slot]--; l.waiting[n.slot] == 0 {
		l.ready = append(l.ready, n.slot)
	}
}

// colorReady yields each ready slot with its lowest free colour, including those that become ready meanwhile.
func (l *ledger) colorReady(yield func(slot, color uint32) bool) {
	for more := true; more && len(l.ready) > 0; {
		slot := l.ready[0]
		l.ready = l.ready[1:]
		free, _ := l.taken.NextClear(l.starts[slot])
		more = yield(slot, uint32(free-l.starts[slot]))
	}
}
