package pgas

import (
	"errors"
	"fmt"

	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/window"
)

// What a byte costs, which tells the automatic codec how much time a saved byte is worth.
const (
	sharedNanosPerByte  = 0
	networkNanosPerByte = 0.4
)

// MirrorOptions say how frontiers travel to a [Mirror], and are the same on every rank.
// The zero value prunes, packs and compresses them, and moves them by one-sided puts.
type MirrorOptions struct {
	Route     Route
	Transport window.Transport
	// Codec compresses each message. With compress.Auto the pruned positions are left out of it altogether;
	// with the others they are zeros.
	Codec compress.Codec
	// Unpruned sends every peer the whole frontier.
	Unpruned bool
	// Disjoint promises that no slot is shared twice between calls of Reset, as in a breadth-first search.
	// Packed messages then leave out the positions that were set in earlier ones.
	Disjoint bool
	// Cost, unless nil, is added to by every exchange.
	Cost *Cost
}

// Mirror is where [Frontier.Share] leaves a copy of the members that lie in a [Halo]. Only the MPI goroutine uses it.
type Mirror struct {
	halo     *Halo
	opts     MirrorOptions
	mailbox  *Mailbox
	form     messageForm
	frontier *Frontier
	out      [][]byte
	segment  []uint64 // one peer's members, by position
	rawLens  []int64  // by rank, if the lengths of the messages never change
}

// NewMirror makes a mirror for the frontiers of a halo's ranks. Collective.
func NewMirror(h *Halo, opts MirrorOptions) (*Mirror, error) {
	if _, err := compress.ParseCodec(opts.Codec.String()); err != nil {
		return nil, fmt.Errorf("pgas: %w", err)
	}
	m := &Mirror{halo: h, opts: opts, frontier: NewFrontier(h.Len()), out: make([][]byte, h.comm.Size())}
	var err error
	m.mailbox, err = NewMailbox(h.comm, MailboxOptions{
		Route: opts.Route, Transport: opts.Transport, Expect: bytesFor(h.Slots()) * 9 / 8, Cost: opts.Cost,
	})
	if err != nil {
		return nil, err
	}
	linkCost := networkNanosPerByte
	if h.comm.OneNode() && opts.Transport != window.MPI {
		linkCost = sharedNanosPerByte
	}
	coder := compress.NewCoder(opts.Codec, linkCost)
	if opts.Codec == compress.Auto && !opts.Unpruned {
		m.form = newPackedForm(h, coder, opts.Disjoint && linkCost > 0)
	} else {
		m.form = newWholeForm(h, coder, opts)
	}
	longest := 0
	for rank, slots := range h.slotCounts {
		longest = max(longest, h.mirrored[rank].count)
		if opts.Codec == compress.None {
			m.rawLens = append(m.rawLens, int64(bytesFor(int(slots))))
		}
	}
	m.segment = make([]uint64, wordsFor(longest))
	return m, nil
}

// Share sends each peer the members that it mirrors. On return m.Frontier() holds, by position in the halo, this
// rank's members and the mirrored members of every peer. Collective over the halo's ranks.
func (f *Frontier) Share(m *Mirror) error {
	if f.slots != m.halo.Slots() {
		return fmt.Errorf("pgas: a frontier of %d slots cannot be shared through a halo of %d", f.slots, m.halo.Slots())
	}
	if f == m.frontier {
		return errors.New("pgas: a mirror's own frontier cannot be shared through it")
	}
	watch := startStopwatch()
	m.encode(f)
	watch.charge(&m.mailbox.cost.Codec)
	in, err := m.exchange()
	if err != nil {
		return err
	}
	watch = startStopwatch()
	defer watch.charge(&m.mailbox.cost.Codec)
	m.frontier.Clear()
	if f.Sparse() {
		m.frontier.Add(f.list...)
	} else {
		m.frontier.addWords(0, f.words)
	}
	return m.decode(in)
}

func (m *Mirror) encode(f *Frontier) {
	cost, rawBytes := m.mailbox.cost, int64(bytesFor(f.slots))
	var forAll []byte
	for rank := range m.out {
		if rank == m.halo.comm.Rank() {
			continue
		}
		cost.RawBytes += rawBytes
		switch {
		case !m.opts.Unpruned:
			cost.PrunedBytes += int64(bytesFor(m.form.positions(rank)))
			m.out[rank] = m.form.appendMessage(m.out[rank][:0], f, rank)
		case forAll == nil:
			forAll = m.form.appendMessage(m.out[rank][:0], f, rank)
			fallthrough
		default:
			cost.PrunedBytes += rawBytes
			m.out[rank] = forAll
		}
	}
}

func (m *Mirror) exchange() ([][]byte, error) {
	collective, twoSided := m.mailbox.carrier.(*collectiveCarrier)
	if twoSided && m.opts.Route == ByAllgather && m.opts.Unpruned && len(m.out) > 1 {
		forAll := m.out[(m.halo.comm.Rank()+1)%len(m.out)]
		return m.mailbox.in, collective.allgather(forAll, m.rawLens, m.mailbox.in)
	}
	return m.mailbox.Exchange(m.out)
}

func (m *Mirror) decode(in [][]byte) error {
	for rank, message := range in {
		if rank == m.halo.comm.Rank() || len(message) == 0 {
			continue
		}
		start, end := m.halo.Segment(rank)
		segment := m.segment[:wordsFor(end-start)]
		if err := m.form.readMessage(segment, message, rank); err != nil {
			return fmt.Errorf("pgas: the frontier from rank %d: %w", rank, err)
		}
		m.frontier.addWords(start/64, segment)
	}
	return nil
}

// Frontier holds the members that the last [Frontier.Share] brought, by position in the halo.
func (m *Mirror) Frontier() *Frontier { return m.frontier }

// Transport is the one that carries the frontiers.
func (m *Mirror) Transport() window.Transport { return m.mailbox.Transport() }

// Reset forgets what was shared. Every rank calls it between the same two shares, but it does not communicate.
func (m *Mirror) Reset() { m.form.reset() }

// Free releases the mirror. Collective.
func (m *Mirror) Free() error { return m.mailbox.Free() }
