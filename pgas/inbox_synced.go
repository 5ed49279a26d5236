package pgas

import (
	"encoding/binary"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// leastSlotBytes keeps rounds few when the inbox is divided among very many peers.
	leastSlotBytes = 4 << 10

	headerBytes = 4       // the length of the piece that follows
	moreFlag    = 1 << 31 // in a header: the sender needs another round, for this rank or another
)

// syncedInbox gives every peer a slot. A round puts a header and a piece into the slots, and ends with one Sync; an
// empty piece moves nothing. Rounds use two sets of slots by turns, so that a fast rank never writes what a slow one is
// still reading.
type syncedInbox struct {
	window    *window.Window[uint8]
	rank      int
	slotBytes int
	turn      int

	runs    []window.Run
	staging []byte
}

func newSyncedInbox(c *mpi.Comm, longest int, transport window.Transport) (*syncedInbox, error) {
	const cacheLine = 64
	peers := c.Size() - 1
	slotBytes := max(min(longest+headerBytes+cacheLine, inboxBytes/2/peers), leastSlotBytes) &^ (cacheLine - 1)
	w, err := window.New[uint8](c, 2*peers*slotBytes, transport)
	return &syncedInbox{window: w, rank: c.Rank(), slotBytes: slotBytes, staging: hugemem.Reserve[byte](peers * slotBytes)}, err
}

func (s *syncedInbox) longestPiece() int { return s.slotBytes - headerBytes }

func (s *syncedInbox) put(pieces [][]byte, more bool) error {
	var flag uint32
	if more {
		flag = moreFlag
	}
	s.turn, s.runs, s.staging = s.turn^1, s.runs[:0], s.staging[:0]
	for step := 1; step < len(pieces); step++ {
		rank := (s.rank + step) % len(pieces)
		if header := uint32(len(pieces[rank])) | flag; header != 0 {
			s.staging = append(binary.LittleEndian.AppendUint32(s.staging, header), pieces[rank]...)
			s.runs = append(s.runs, window.Run{Rank: rank, Offset: s.slot(s.rank, rank), Len: headerBytes + len(pieces[rank])})
		}
	}
	if len(s.runs) == 0 {
		return nil
	}
	return s.window.PutRuns(s.runs, s.staging)
}

func (s *syncedInbox) take(pieces [][]byte) (more bool, err error) {
	if err := s.window.Sync(); err != nil {
		return false, err
	}
	for rank := range pieces {
		if rank == s.rank {
			continue
		}
		slot := s.window.Local()[s.slot(rank, s.rank):][:s.slotBytes]
		header := binary.LittleEndian.Uint32(slot)
		clear(slot[:headerBytes])
		pieces[rank], more = slot[headerBytes:][:header&^moreFlag], more || header&moreFlag != 0
	}
	return more, nil
}

// slot is where the sender writes in the receiver's window on this turn.
func (s *syncedInbox) slot(sender, receiver int) int {
	return (2*peerIndex(sender, receiver) + s.turn) * s.slotBytes
}

func (s *syncedInbox) free() error { return s.window.Free() }
