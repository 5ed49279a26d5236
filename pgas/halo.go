package pgas

import (
	"fmt"
	"math"
	"math/bits"
	"sort"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Halo numbers the vertices that one rank deals with: all of its own, and those of its peers that it mirrors,
// usually because it has an edge to them. These numbers are positions. An own vertex's position is its slot;
// each peer's mirrored vertices follow in order of slot, from a multiple of 64.
//
// Owner and mirror both keep the set of mirrored slots, the pruning vector, as its non-zero words: 12 bytes for each,
// so at most 12 bytes a mirrored vertex and 1.5 bits a slot. The mirror also keeps 4 bytes a position.
// A Halo is immutable, and goroutines may share the methods that do not communicate.
type Halo struct {
	comm        *mpi.Comm
	slotCounts  []int64         // by rank
	mirrored    []pruningVector // by rank: its slots that this rank mirrors
	watched     []pruningVector // by rank: this rank's slots that it mirrors
	starts      []int           // by rank: its first position
	unbroken    []uint32        // by rank: how many of its first slots all have positions, and so need no lookup
	length      int
	remoteStart int
	remoteSlots []uint32 // by position, from remoteStart
	wordOwners  []int32  // by word of positions
}

// pruningVector is a set of one rank's slots, kept as the words of its bitmap that are not zero.
type pruningVector struct {
	index []uint32
	words []uint64
	count int
}

// NewHalo makes the halo of a rank that has that many slots and mirrors the slots mirrored[r], which rise strictly,
// of each other rank r. Collective.
func NewHalo(c *mpi.Comm, slots int, mirrored [][]uint32) (*Halo, error) {
	h := &Halo{comm: c, slotCounts: make([]int64, c.Size())}
	if err := mpi.Allgather(c, []int64{int64(slots)}, h.slotCounts); err != nil {
		return nil, err
	}
	if err := c.Agree(h.checkMirrored(mirrored)); err != nil {
		return nil, err
	}
	h.place(mirrored)
	return h, h.tellOwners()
}

func (h *Halo) checkMirrored(mirrored [][]uint32) error {
	if h.Slots() < 0 {
		return fmt.Errorf("pgas: rank %d cannot have %d slots", h.comm.Rank(), h.Slots())
	}
	if len(mirrored) != h.comm.Size() || len(mirrored[h.comm.Rank()]) > 0 {
		return fmt.Errorf("pgas: a halo needs a list of slots for each of the %d ranks, and an empty one for its own", h.comm.Size())
	}
	positions := int64(h.Slots()) + 128
	for rank, slots := range mirrored {
		positions += int64(len(slots)) + 64
		for i, slot := range slots {
			if int64(slot) >= h.slotCounts[rank] || i > 0 && slot <= slots[i-1] {
				return fmt.Errorf("pgas: mirrored slot %d of rank %d is out of order or not among its %d", slot, rank, h.slotCounts[rank])
			}
		}
	}
	if positions > math.MaxUint32 {
		return fmt.Errorf("pgas: rank %d would deal with %d vertices, and the limit is 2^32: use more ranks", h.comm.Rank(), positions)
	}
	return nil
}

// place gives the mirrored slots their positions.
func (h *Halo) place(mirrored [][]uint32) {
	h.mirrored, h.starts = make([]pruningVector, len(mirrored)), make([]int, len(mirrored))
	h.remoteStart = 64 * wordsFor(h.Slots())
	h.length = h.remoteStart
	for rank, slots := range mirrored {
		if rank != h.comm.Rank() {
			h.starts[rank], h.mirrored[rank] = h.length, newPruningVector(slots)
			h.length += 64 * wordsFor(len(slots))
		}
	}
	h.remoteSlots, h.wordOwners = hugemem.Make[uint32](h.length-h.remoteStart), make([]int32, h.length/64)
	for rank, slots := range mirrored {
		start, end := h.Segment(rank)
		for word := start / 64; word < wordsFor(end); word++ {
			h.wordOwners[word] = int32(rank)
		}
		if rank != h.comm.Rank() {
			copy(h.remoteSlots[start-h.remoteStart:], slots)
		}
		h.unbroken = append(h.unbroken, uint32(sort.Search(len(slots), func(i int) bool { return int(slots[i]) > i })))
	}
	h.unbroken[h.comm.Rank()] = uint32(h.remoteStart)
}

// tellOwners sends each pruning vector to the rank whose slots it holds.
func (h *Halo) tellOwners() error {
	index, words := make([][]uint32, len(h.mirrored)), make([][]uint64, len(h.mirrored))
	for rank, vector := range h.mirrored {
		index[rank], words[rank] = vector.index, vector.words
	}
	index, err := mpi.NewExchanger[uint32](h.comm).Exchange(index)
	if err != nil {
		return err
	}
	if words, err = mpi.NewExchanger[uint64](h.comm).Exchange(words); err != nil {
		return err
	}
	h.watched = make([]pruningVector, len(words))
	for rank := range h.watched {
		h.watched[rank] = pruningVector{index: index[rank], words: words[rank]}
		for _, word := range words[rank] {
			h.watched[rank].count += bits.OnesCount64(word)
		}
	}
	return nil
}

// Comm is the communicator whose ranks are the halo's peers.
func (h *Halo) Comm() *mpi.Comm { return h.comm }

// Slots is the number of this rank's own vertices.
func (h *Halo) Slots() int { return int(h.slotCounts[h.comm.Rank()]) }

// Len is the number of positions, a multiple of 64. The few between one rank's vertices and the next's are unused.
func (h *Halo) Len() int { return h.length }

// Segment returns the positions of a rank's vertices, from start up to end.
func (h *Halo) Segment(rank int) (start, end int) {
	if rank == h.comm.Rank() {
		return 0, h.Slots()
	}
	return h.starts[rank], h.starts[rank] + h.mirrored[rank].count
}

// Locate returns the owner of the vertex at a position, and its slot there.
func (h *Halo) Locate(position uint32) (rank int, slot uint32) {
	rank = int(h.wordOwners[position/64])
	if slot = position - uint32(h.starts[rank]); slot >= h.unbroken[rank] {
		slot = h.remoteSlots[int(position)-h.remoteStart]
	}
	return rank, slot
}

// Watched appends to dst the own slots that a rank mirrors, in the order of its positions.
func (h *Halo) Watched(dst []uint32, rank int) []uint32 {
	vector := &h.watched[rank]
	for k, word := range vector.words {
		for ; word != 0; word &= word - 1 {
			dst = append(dst, vector.index[k]*64+uint32(lowestOne(word)))
		}
	}
	return dst
}

// Bytes is the memory that the halo takes on this rank.
func (h *Halo) Bytes() int64 {
	bytes := 4 * (len(h.remoteSlots) + len(h.wordOwners))
	for rank := range h.mirrored {
		bytes += 12 * (len(h.mirrored[rank].words) + len(h.watched[rank].words))
	}
	return int64(bytes)
}

func newPruningVector(slots []uint32) pruningVector {
	vector := pruningVector{count: len(slots)}
	for i, slot := range slots {
		if i == 0 || slot/64 != slots[i-1]/64 {
			vector.index, vector.words = append(vector.index, slot/64), append(vector.words, 0)
		}
		vector.words[len(vector.words)-1] |= 1 << (slot % 64)
	}
	return vector
}
