package pgas

import (
	"fmt"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Route is the way that a [Mailbox] moves its messages.
type Route uint8

const (
	// ByPut writes each message into the receiver's window. The receiver takes no part.
	ByPut Route = iota
	// ByAlltoallv is two-sided: the lengths by Alltoall, then the messages by Alltoallv.
	ByAlltoallv
	// ByAllgather is two-sided too. A message that is the same for every rank goes by Allgatherv, others by Alltoallv.
	ByAllgather
)

// Cost adds up what exchanges have cost one rank. The bytes on the wire are in [mpi.Comm.Traffic].
type Cost struct {
	Communication time.Duration // moving data
	Codec         time.Duration // pruning, packing, encoding and their inverses
	Waiting       time.Duration // for other ranks to reach the exchange
	RawBytes      int64         // what the messages would take with no pruning or compression
	PrunedBytes   int64         // the same for only the positions that pruning left
}

// stopwatch charges the time since its last reading to one account after another.
type stopwatch struct{ last time.Duration }

var stopwatchEpoch = time.Now()

func startStopwatch() stopwatch { return stopwatch{time.Since(stopwatchEpoch)} }

func (s *stopwatch) charge(account *time.Duration) {
	now := time.Since(stopwatchEpoch)
	*account += now - s.last
	s.last = now
}

// MailboxOptions are the same on every rank, but for Expect. The zero value is one-sided, on the fastest transport.
type MailboxOptions struct {
	Route     Route
	Transport window.Transport
	// Expect is the size of the longest message that this rank is likely to send. Longer ones take more rounds.
	Expect int
	// Cost, unless nil, is added to by every exchange.
	Cost *Cost
}

// Mailbox exchanges one message of any length between each pair of ranks. Only the MPI goroutine uses it.
type Mailbox struct {
	comm    *mpi.Comm
	cost    *Cost
	carrier carrier
	in      [][]byte

	transport window.Transport
}

// carrier fills in[r] with the message that rank r has for this rank, for every other rank.
type carrier interface {
	carry(out, in [][]byte) error
	free() error
}

// NewMailbox makes a mailbox. ByPut takes at most 8 MiB of window a rank, or 8 KiB a peer if that is more. Collective.
func NewMailbox(c *mpi.Comm, opts MailboxOptions) (*Mailbox, error) {
	m := &Mailbox{comm: c, cost: opts.Cost, in: make([][]byte, c.Size()), transport: window.MPI}
	if m.cost == nil {
		m.cost = new(Cost)
	}
	var err error
	switch {
	case opts.Route > ByAllgather:
		err = fmt.Errorf("pgas: %d is not a route", opts.Route)
	case opts.Route == ByPut && c.Size() > 1:
		m.carrier, m.transport, err = newPutCarrier(c, opts.Expect, opts.Transport, m.cost)
	default:
		m.carrier = newCollectiveCarrier(c, m.cost)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// Exchange sends out[r] to each rank r, and returns the message from each rank, which holds until the next call.
// The message to itself comes back as it is. Collective.
func (m *Mailbox) Exchange(out [][]byte) ([][]byte, error) {
	if m.carrier == nil {
		return nil, fmt.Errorf("pgas: the mailbox was used after Free")
	}
	if len(out) != len(m.in) {
		return nil, fmt.Errorf("pgas: %d messages were given for %d ranks", len(out), len(m.in))
	}
	if len(out) > 1 {
		if err := m.carrier.carry(out, m.in); err != nil {
			return nil, err
		}
	}
	m.in[m.comm.Rank()] = out[m.comm.Rank()]
	return m.in, nil
}

// Transport is the one that carries the messages. For a two-sided route that is [window.MPI].
func (m *Mailbox) Transport() window.Transport { return m.transport }

// Free releases the mailbox. Collective.
func (m *Mailbox) Free() error {
	carrier := m.carrier
	if m.carrier = nil; carrier == nil {
		return nil
	}
	return carrier.free()
}
