package compress

import (
	"fmt"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
)

const allOnes = ^uint64(0)

func wordsFor(bits int) int { return (bits + 63) >> 6 }
func bytesFor(bits int) int { return (bits + 7) >> 3 }

// firstWords returns the words that hold the first n bits.
func firstWords(bitmap []uint64, n int) []uint64 {
	if n < 0 || n > 64*len(bitmap) {
		panic(fmt.Sprintf("compress: a bitmap of %d words cannot hold %d bits", len(bitmap), n))
	}
	return bitmap[:wordsFor(n)]
}

// lastWordMask covers the bits in use in the last word of a bitmap of n bits.
func lastWordMask(n int) uint64 { return allOnes >> (-n & 63) }

// resize returns n elements of scratch space with any contents.
func resize[T any](scratch []T, n int) []T { return slices.Grow(scratch[:0], n)[:n] }

// setRange sets the bits from lo up to hi, which must be greater.
func setRange(words []uint64, lo, hi int) {
	words = words[lo>>6 : wordsFor(hi)]
	head, tail := allOnes<<(lo&63), lastWordMask(hi)
	if len(words) == 1 {
		words[0] |= head & tail
		return
	}
	words[0] |= head
	for i := 1; i < len(words)-1; i++ {
		words[i] = allOnes
	}
	words[len(words)-1] |= tail
}

// chunkWords is how many words are turned into positions at once: more saves calls, fewer keeps them in cache.
const chunkWords = 64

// lister finds the set bits of a bitmap a chunk at a time.
type lister struct{ positions []uint32 }

// chunk returns the positions of the set bits in the chunk that starts at word first, counted from that word.
func (l *lister) chunk(words []uint64, first int) []uint32 {
	l.positions = bitops.AppendOnes(l.positions[:0], words[first:min(first+chunkWords, len(words))], 0)
	return l.positions
}
