package pgas

import (
	"math/bits"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// listDensity: a frontier is listed while at most one slot in this many is a member.
// Past that, sweeping its bitmap is cheaper than walking its list.
const listDensity = 64

// Frontier is this rank's part of a distributed set of vertices, such as one level of a search.
// Its members are slots: the numbers, from 0, that a rank gives to its own vertices.
//
// It is always a bitmap, and also a list while it is small, so that a small frontier costs in proportion to its
// members. Only [Frontier.Share] communicates. Goroutines may share the methods that only read.
type Frontier struct {
	slots  int
	words  []uint64
	count  int
	list   []uint32
	listed bool // list holds the members
}

// NewFrontier returns an empty frontier over that many slots.
func NewFrontier(slots int) *Frontier {
	return &Frontier{slots: slots, words: hugemem.Make[uint64](wordsFor(slots)), listed: true}
}

// Len is the number of members on this rank.
func (f *Frontier) Len() int { return f.count }

// Has reports whether a slot is a member.
func (f *Frontier) Has(slot uint32) bool { return f.words[slot/64]>>(slot%64)&1 != 0 }

// Sparse reports whether [Frontier.Members] is a cheaper way through the frontier than [Frontier.Words].
func (f *Frontier) Sparse() bool { return f.listed && f.small() }

func (f *Frontier) small() bool { return f.count*listDensity <= f.slots+listDensity }

// Add makes the slots members.
func (f *Frontier) Add(slots ...uint32) {
	words, count := f.words, f.count
	for _, slot := range slots {
		count += int(^words[slot/64] >> (slot % 64) & 1)
		words[slot/64] |= 1 << (slot % 64)
	}
	allNew := count == f.count+len(slots)
	f.count = count
	if f.listed = allNew && f.Sparse(); f.listed {
		f.list = append(f.list, slots...)
	}
}

// addWords adds the members in a stretch of bitmap that begins at word at, where there are none yet.
func (f *Frontier) addWords(at int, words []uint64) {
	copy(f.words[at:], words)
	f.count += bitops.Count(words)
	if f.listed = f.Sparse(); f.listed {
		f.list = bitops.AppendOnes(f.list, words, uint32(at*64))
	}
}

// Members lists the slots in no fixed order. The caller may reorder the list, which holds until the next change.
func (f *Frontier) Members() []uint32 {
	if !f.listed {
		f.list, f.listed = bitops.AppendOnes(f.list[:0], f.words, 0), true
	}
	return f.list
}

// Words is the frontier's own bitmap: slot s is bit s%64 of word s/64.
// A kernel that finds a word of members at a time may write it, and then calls [Frontier.Recount].
func (f *Frontier) Words() []uint64 { return f.words }

// Recount takes note of writes to [Frontier.Words].
func (f *Frontier) Recount() {
	if f.count, f.listed = bitops.Count(f.words), false; f.small() {
		f.Members()
	}
}

// OrInto sets the members' bits in a bitmap of at least as many slots.
func (f *Frontier) OrInto(bitmap []uint64) {
	if f.Sparse() {
		for _, slot := range f.list {
			bitmap[slot/64] |= 1 << (slot % 64)
		}
		return
	}
	bitmap = bitmap[:len(f.words)]
	for i, word := range f.words {
		bitmap[i] |= word
	}
}

// Clear removes every member.
func (f *Frontier) Clear() {
	if f.Sparse() {
		for _, slot := range f.list {
			f.words[slot/64] = 0
		}
	} else {
		clear(f.words)
	}
	f.count, f.list, f.listed = 0, f.list[:0], true
}

func wordsFor(bitCount int) int { return (bitCount + 63) / 64 }

func bytesFor(bitCount int) int { return (bitCount + 7) / 8 }

func lowestOne(word uint64) int { return bits.TrailingZeros64(word) }
