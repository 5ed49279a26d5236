package pgas

import (
	"encoding/binary"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// inboxBytes is what one round can bring to a rank. It trades window memory against rounds for long messages.
	inboxBytes = 4 << 20
	// leastSlotBytes keeps rounds few when the inbox is divided among very many peers.
	leastSlotBytes = 4 << 10

	headerBytes = 4       // the length of the piece that follows
	moreFlag    = 1 << 31 // in a header: the sender needs another round, for this rank or another
)

// putCarrier gives every peer a slot in each rank's window. A round puts a header and a piece of message into the
// slots, and ends with one Sync; an empty message moves nothing. Rounds use two inboxes by turns, so that a fast rank
// never writes what a slow one is still reading.
type putCarrier struct {
	comm      *mpi.Comm
	cost      *Cost
	window    *window.Window[uint8]
	slotBytes int
	turn      int

	runs    []window.Run
	staging []byte
	joined  [][]byte // by rank: a message that came in several pieces
}

func newPutCarrier(c *mpi.Comm, expect int, transport window.Transport, cost *Cost) (*putCarrier, error) {
	longest := []int64{int64(expect)}
	if err := mpi.Allreduce(c, mpi.Max, longest); err != nil {
		return nil, err
	}
	const cacheLine = 64
	peers := c.Size() - 1
	slotBytes := max(min(int(longest[0])+headerBytes+cacheLine, inboxBytes/peers), leastSlotBytes) &^ (cacheLine - 1)
	w, err := window.New[uint8](c, 2*peers*slotBytes, transport)
	return &putCarrier{
		comm: c, cost: cost, window: w, slotBytes: slotBytes,
		staging: hugemem.Reserve[byte](peers * slotBytes), joined: make([][]byte, c.Size()),
	}, err
}

func (p *putCarrier) carry(out, in [][]byte) error {
	for sent := 0; ; sent += p.slotBytes - headerBytes {
		p.turn ^= 1
		watch := startStopwatch()
		more, err := p.putPieces(out, sent)
		if err != nil {
			return err
		}
		watch.charge(&p.cost.Communication)
		if err := p.window.Sync(); err != nil {
			return err
		}
		watch.charge(&p.cost.Waiting)
		more = p.takePieces(in) || more
		if more || sent > 0 {
			p.join(in, sent == 0)
			watch.charge(&p.cost.Communication)
		}
		if !more {
			return nil
		}
	}
}

// putPieces puts the next piece of each message, and reports whether any message goes on after it.
func (p *putCarrier) putPieces(out [][]byte, sent int) (more bool, err error) {
	me, end := p.comm.Rank(), sent+p.slotBytes-headerBytes
	var flag uint32
	for rank, message := range out {
		if rank != me && len(message) > end {
			flag = moreFlag
		}
	}
	p.runs, p.staging = p.runs[:0], p.staging[:0]
	for step := 1; step < len(out); step++ {
		rank := (me + step) % len(out)
		piece := out[rank][min(sent, len(out[rank])):min(end, len(out[rank]))]
		if header := uint32(len(piece)) | flag; header != 0 {
			p.staging = append(binary.LittleEndian.AppendUint32(p.staging, header), piece...)
			p.runs = append(p.runs, window.Run{Rank: rank, Offset: p.slot(me, rank), Len: headerBytes + len(piece)})
		}
	}
	if len(p.runs) == 0 {
		return false, nil
	}
	return flag != 0, p.window.PutRuns(p.runs, p.staging)
}

// takePieces points in at the pieces that arrived, and reports whether any sender needs another round.
func (p *putCarrier) takePieces(in [][]byte) (more bool) {
	for rank := range in {
		if rank == p.comm.Rank() {
			continue
		}
		slot := p.window.Local()[p.slot(rank, p.comm.Rank()):][:p.slotBytes]
		header := binary.LittleEndian.Uint32(slot)
		clear(slot[:headerBytes])
		in[rank], more = slot[headerBytes:][:header&^moreFlag], more || header&moreFlag != 0
	}
	return more
}

// join moves the pieces out of the window, behind those of earlier rounds.
func (p *putCarrier) join(in [][]byte, first bool) {
	for rank, piece := range in {
		if first {
			p.joined[rank] = p.joined[rank][:0]
		}
		if rank != p.comm.Rank() {
			p.joined[rank] = append(p.joined[rank], piece...)
			in[rank] = p.joined[rank]
		}
	}
}

// slot is where the sender writes in the receiver's window on this turn.
func (p *putCarrier) slot(sender, receiver int) int {
	if sender > receiver {
		sender--
	}
	return (2*sender + p.turn) * p.slotBytes
}

func (p *putCarrier) free() error { return p.window.Free() }
