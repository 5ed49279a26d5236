package pgas

import (
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// inboxBytes is the window that a rank gives to its peers. It trades memory against rounds for long messages.
const inboxBytes = 8 << 20

// putCarrier moves messages in rounds, each of which puts a piece of every message into its receiver's window.
type putCarrier struct {
	inbox
	rank   int
	cost   *Cost
	pieces [][]byte // by rank
	joined [][]byte // likewise: a message that came in several pieces
}

// inbox is a way to lay out a window, and to know when a round's pieces are in it. Its slices are by rank, and it leaves
// this rank's own entry alone.
type inbox interface {
	longestPiece() int
	// put begins a round. more tells every peer that this rank needs another.
	put(pieces [][]byte, more bool) error
	// take ends it, and reports whether a peer needs another. The pieces hold until the next round.
	take(pieces [][]byte) (more bool, err error)
	free() error
}

func newPutCarrier(c *mpi.Comm, expect int, transport window.Transport, cost *Cost) (carrier, window.Transport, error) {
	longest, err := Reduce(c, mpi.Max, int64(expect))
	if err != nil {
		return nil, 0, err
	}
	p := &putCarrier{rank: c.Rank(), cost: cost, pieces: make([][]byte, c.Size()), joined: make([][]byte, c.Size())}
	byCalls := transport == window.MPI || transport == window.Auto && !c.OneNode()
	if byCalls && c.Size() <= mostSealingRanks && mpi.Linked().EagerPuts {
		p.inbox, err = newSealedInbox(c, int(longest))
		return p, window.MPI, err
	}
	synced, err := newSyncedInbox(c, int(longest), transport)
	if err != nil {
		return nil, 0, err
	}
	p.inbox = synced
	return p, synced.window.Transport(), nil
}

func (p *putCarrier) carry(out, in [][]byte) error {
	for sent := 0; ; sent += p.longestPiece() {
		watch := startStopwatch()
		more := p.cut(out, sent)
		if err := p.put(p.pieces, more); err != nil {
			return err
		}
		watch.charge(&p.cost.Communication)
		asked, err := p.take(in)
		if err != nil {
			return err
		}
		watch.charge(&p.cost.Waiting)
		if more = more || asked; more || sent > 0 {
			p.join(in, sent == 0)
			watch.charge(&p.cost.Communication)
		}
		if !more {
			return nil
		}
	}
}

// cut takes the next piece of each message, and reports whether any message goes on after it.
func (p *putCarrier) cut(out [][]byte, sent int) (more bool) {
	end := sent + p.longestPiece()
	for rank, message := range out {
		p.pieces[rank] = message[min(sent, len(message)):min(end, len(message))]
		more = more || rank != p.rank && len(message) > end
	}
	return more
}

// join moves the pieces out of the window, behind those of earlier rounds.
func (p *putCarrier) join(in [][]byte, first bool) {
	for rank, piece := range in {
		if first {
			p.joined[rank] = p.joined[rank][:0]
		}
		if rank != p.rank {
			p.joined[rank] = append(p.joined[rank], piece...)
			in[rank] = p.joined[rank]
		}
	}
}

// peerIndex numbers the ranks other than the receiver from 0.
func peerIndex(sender, receiver int) int {
	if sender > receiver {
		return sender - 1
	}
	return sender
}
