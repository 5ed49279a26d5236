package pgas

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Bitmap is a set of indices, with one bit for each at its owner. All ranks may Claim and Set in the same phase.
// A batch is merged by word and sent as runs of words, to this rank's own part as to any other.
// Only the MPI goroutine may call its methods.
type Bitmap struct {
	global[uint64]
}

// NewBitmap returns a bitmap with a clear bit for each index of owners. Collective.
func NewBitmap(c *mpi.Comm, owners Map, transport window.Transport) (*Bitmap, error) {
	b := new(Bitmap)
	if err := b.open(c, "bitmap", owners, 6, transport); err != nil {
		return nil, err
	}
	return b, nil
}

// Claim sets the bits of the candidates by atomic fetch-or, and appends to won, in their order, those that were clear.
// Among all ranks and all repeats, each bit has one winner. won may be candidates[:0]. It is not collective.
func (b *Bitmap) Claim(candidates, won []int64) []int64 {
	if !b.accept(candidates) {
		return won
	}
	for piece := range slices.Chunk(candidates, pieceLen) {
		b.merge(&b.batch, piece)
		if !b.ok(b.window.FetchAndOpRuns(b.plan.runs, mpi.Or, b.batch.operands, resize(&b.batch.fetched, b.plan.words))) {
			break
		}
		won = appendWinners(won, piece, &b.batch)
	}
	return won
}

// Set sets the bits of the indices by OR-accumulate, with no reply. They are set by the next Flush or Sync.
// It is not collective.
func (b *Bitmap) Set(indices []int64) {
	if !b.accept(indices) {
		return
	}
	for piece := range slices.Chunk(indices, pieceLen) {
		b.merge(&b.batch, piece)
		b.writing = true
		if !b.ok(b.window.AccumulateRuns(b.plan.runs, mpi.Or, b.batch.operands)) {
			return
		}
	}
}

// Gather appends to dst whether each index is set. It is for phases in which no other rank sets those bits.
// It is not collective.
func (b *Bitmap) Gather(indices []int64, dst []bool) []bool {
	dst, room := extend(dst, len(indices))
	if b.accept(indices) && b.settleWrites() {
		for at := 0; at < len(indices) && b.get(indices[at:min(at+pieceLen, len(indices))]); at += pieceLen {
			for k, place := range b.batch.places {
				room[at+k] = b.batch.fetched[place]>>b.batch.bits[k]&1 != 0
			}
		}
	}
	if b.err != nil {
		clear(room)
	}
	return dst
}

// Local is this rank's bits: the one for its k-th index is bit k%64 of word k/64. Any goroutine may use them in a
// phase in which no rank claims or sets. They are gone after Free.
func (b *Bitmap) Local() []uint64 { return b.local() }

// Count ends the phase, as Sync does, and returns the number of set bits on all ranks. Collective.
func (b *Bitmap) Count() (int64, error) {
	if err := b.Sync(); err != nil {
		return 0, err
	}
	return Reduce(b.comm, mpi.Sum, int64(bitops.Count(b.Local())))
}

// merge plans a piece, and gathers its bits into the operands.
func (b *Bitmap) merge(into *batch[uint64], piece []int64) {
	b.arrange(into, piece, b.atomicGap)
	words, inWord := resize(&into.operands, b.plan.words), into.bits[:len(into.places)]
	clear(words)
	for k, place := range into.places {
		words[place] |= 1 << (inWord[k] & 63)
	}
}

// appendWinners appends the first candidate for each bit that was fetched clear. Wins are too random to branch on.
func appendWinners(won, candidates []int64, b *batch[uint64]) []int64 {
	count := len(won)
	won, _ = extend(won, len(candidates))
	places, inWord, fetched := b.places[:len(candidates)], b.bits[:len(candidates)], b.fetched
	for k, candidate := range candidates {
		word, bit := fetched[places[k]], inWord[k]&63
		fetched[places[k]] = word | 1<<bit
		won[count] = candidate
		count += int(^word >> bit & 1)
	}
	return won[:count]
}
