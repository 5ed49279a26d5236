package pgas

import (
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/seal"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// mostSealingRanks is where a put to every peer, which even an empty piece needs, stops being cheaper than a barrier.
	mostSealingRanks = 8
	// leastLapWords trades window memory, and the cache, against how often a round must flush.
	leastLapWords = 128 << 10 / 8
)

// sealedInbox ends a round with neither flush nor barrier, which over a network are three trips to the put's one.
// Each piece is sealed, and the receiver watches its window until all are whole.
//
// That needs memory that is zero, so a sender writes its pieces one after another, a lap at a time, in two stretches of
// window by turns. It flushes before it changes over. The first piece of a lap thus tells the receiver that it may
// clear the lap before, and it has done so when the sender comes back, because a lap has at least two rounds.
type sealedInbox struct {
	window     *window.Window[uint64]
	rank       int
	frameWords int   // of the longest piece
	lapWords   int   // a lap ends with the frame that goes past this
	sent, got  []lap // by rank

	runs    []window.Run
	staging []uint64
}

// lap is how far one sender has come in one receiver's window. Both keep it alike.
type lap struct{ turn, words int }

func newSealedInbox(c *mpi.Comm, longest int) (*sealedInbox, error) {
	peers := c.Size() - 1
	s := &sealedInbox{rank: c.Rank(), sent: make([]lap, c.Size()), got: make([]lap, c.Size())}
	s.frameWords = min(seal.Words(max(longest, leastSlotBytes)), inboxBytes/8/4/peers)
	s.lapWords = max(s.frameWords, leastLapWords)
	s.staging = hugemem.Reserve[uint64](peers * s.frameWords)
	var err error
	s.window, err = window.New[uint64](c, 2*peers*(s.lapWords+s.frameWords), window.MPI)
	return s, err
}

func (s *sealedInbox) longestPiece() int { return 8 * (s.frameWords - seal.Words(0)) }

func (s *sealedInbox) put(pieces [][]byte, more bool) error {
	s.runs, s.staging = s.runs[:0], s.staging[:0]
	for step := 1; step < len(pieces); step++ {
		rank := (s.rank + step) % len(pieces)
		at, words := s.next(s.sent[rank]), seal.Words(len(pieces[rank]))
		if at.turn != s.sent[rank].turn {
			if err := s.window.Flush(); err != nil {
				return err
			}
		}
		s.staging = seal.Append(s.staging, pieces[rank], more)
		s.runs = append(s.runs, window.Run{Rank: rank, Offset: s.stretch(s.rank, rank, at) + at.words, Len: words})
		s.sent[rank] = lap{at.turn, at.words + words}
	}
	if err := s.window.PutRuns(s.runs, s.staging); err != nil {
		return err
	}
	return s.window.FlushLocal()
}

func (s *sealedInbox) take(pieces [][]byte) (more bool, err error) {
	memory := s.window.Local()
	for rank, last := range s.got {
		if rank == s.rank {
			continue
		}
		at := s.next(last)
		frame := memory[s.stretch(rank, s.rank, at)+at.words:][:s.frameWords]
		var flag bool
		if err := s.window.Await(func() (whole bool) {
			pieces[rank], flag, whole = seal.Open(frame)
			return whole
		}); err != nil {
			return false, err
		}
		if at.turn != last.turn {
			clear(memory[s.stretch(rank, s.rank, last):][:last.words])
		}
		s.got[rank], more = lap{at.turn, at.words + seal.Words(len(pieces[rank]))}, more || flag
	}
	return more, nil
}

// next is where the frame after some others goes.
func (s *sealedInbox) next(last lap) lap {
	if last.words > s.lapWords {
		return lap{turn: last.turn ^ 1}
	}
	return last
}

// stretch is where a lap of the sender's begins in the receiver's window.
func (s *sealedInbox) stretch(sender, receiver int, of lap) int {
	return (2*peerIndex(sender, receiver) + of.turn) * (s.lapWords + s.frameWords)
}

func (s *sealedInbox) free() error { return s.window.Free() }
