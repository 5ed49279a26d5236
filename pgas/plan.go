package pgas

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// A longer batch is planned in pieces of this many entries. Longer pieces merge better and take more scratch.
	pieceBits = 20
	pieceLen  = 1 << pieceBits

	// maxKeyBits leaves room beside a key for an entry's position in its piece, so that they sort as one word.
	maxKeyBits = 64 - pieceBits

	// maxPadding bounds the words that one piece spends on filling gaps: fewer calls against a larger buffer.
	maxPadding = 8 * pieceLen

	// marksPerEntry is how many words of marks an entry may pay for before sorting is the cheaper way to order a piece.
	marksPerEntry = 2

	// radixBits is the digit of the sort: fewer passes against buckets that leave the first-level cache.
	radixBits = 11

	// radixFrom is the length from which clearing the buckets costs less than comparing entries.
	radixFrom = 192
)

// plan turns a batch of scattered words into a few contiguous runs, whose data lie one after another in a buffer.
// A word is named by a key that holds its rank above its offset, so ascending keys are grouped by owner.
// Time and memory are proportional to the batch, and the memory is reused.
type plan struct {
	offsetBits uint
	runs       []window.Run
	words      int // the length of the buffer

	end    int // the key after the last run
	marks  []markWord
	sorted []uint64
	spare  []uint64
}

// markWord stands for 64 consecutive keys.
type markWord struct {
	bits   uint64 // the keys that the batch names, and later those that the runs cover
	before int    // the covered keys in earlier words
}

func (p *plan) key(rank, offset int) int { return rank<<(p.offsetBits&63) | offset }

// build plans the runs for at most pieceLen keys, and replaces each key by its word's place in the buffer.
// Equal keys get the same place. Words of one rank share a run when at most gap words lie between them.
func (p *plan) build(keys []int, gap int) {
	p.runs, p.words = p.runs[:0], 0
	if len(keys) == 0 {
		return
	}
	low, high := keys[0], keys[0]
	for _, key := range keys {
		low, high = min(low, key), max(high, key)
	}
	if high-low > maxPadding {
		gap = min(gap, maxPadding/len(keys))
	}
	if (high-low)/64 <= marksPerEntry*len(keys) {
		p.buildByMarking(keys, low, high, gap)
	} else {
		p.buildBySorting(keys, low, high, gap)
	}
}

// cover extends the runs over the keys from start up to end, which follow all keys covered so far and
// belong to one rank. It returns the first key that it newly covered, which is below start if it filled a gap.
func (p *plan) cover(start, end, gap int) int {
	rank := start >> p.offsetBits
	if last := len(p.runs) - 1; last >= 0 && p.runs[last].Rank == rank && start-p.end <= gap {
		start = p.end
		p.runs[last].Len += end - start
	} else {
		p.runs = append(p.runs, window.Run{Rank: rank, Offset: start - p.key(rank, 0), Len: end - start})
	}
	p.words += end - start
	p.end = end
	return start
}

// buildByMarking orders a dense batch with one bit for each key between its lowest and highest.
// A word's place is the number of covered keys below it.
func (p *plan) buildByMarking(keys []int, low, high, gap int) {
	low &^= 63 // offsetBits is at least 6, so a word of marks never straddles two ranks
	marks := resize(&p.marks, (high-low)/64+1)
	clear(marks)
	for _, key := range keys {
		marks[(key-low)>>6].bits |= 1 << (key & 63)
	}
	for w := range marks {
		for named := marks[w].bits; named != 0; {
			first := bits.TrailingZeros64(named)
			past := first + bits.TrailingZeros64(^(named >> first))
			if gap >= 63 {
				past = bits.Len64(named)
			}
			named &^= 1<<past - 1
			from := p.cover(low+64*w+first, low+64*w+past, gap)
			markRange(marks, from-low, 64*w+past)
		}
	}
	covered := 0
	for w := range marks {
		marks[w].before = covered
		covered += bits.OnesCount64(marks[w].bits)
	}
	for k, key := range keys {
		word := marks[(key-low)>>6]
		keys[k] = word.before + bits.OnesCount64(word.bits&(1<<(key&63)-1))
	}
}

// markRange sets the marks from start up to end.
func markRange(marks []markWord, start, end int) {
	for ; start < end; start = start&^63 + 64 {
		marks[start>>6].bits |= (1<<min(end-start, 64) - 1) << (start & 63)
	}
}

// buildBySorting orders a sparse batch.
func (p *plan) buildBySorting(keys []int, low, high, gap int) {
	entries := resize(&p.sorted, len(keys))
	for k, key := range keys {
		entries[k] = uint64(key-low)<<pieceBits | uint64(k)
	}
	if len(entries) < radixFrom {
		slices.Sort(entries)
	} else {
		entries = radixSort(entries, resize(&p.spare, len(keys)), pieceBits, pieceBits+bits.Len(uint(high-low)))
	}
	for k, entry := range entries {
		if key := low + int(entry>>pieceBits); k == 0 || key >= p.end {
			p.cover(key, key+1, gap)
		}
		keys[entry%pieceLen] = p.words - 1
	}
}

// radixSort orders entries by their bits from lowBit up to highBit. The result is in entries or in spare.
func radixSort(entries, spare []uint64, lowBit, highBit int) []uint64 {
	const buckets = 1 << radixBits
	for shift := lowBit; shift < highBit; shift += radixBits {
		var next [buckets]uint32
		for _, entry := range entries {
			next[entry>>(shift&63)%buckets]++
		}
		total := uint32(0)
		for digit, count := range &next {
			next[digit] = total
			total += count
		}
		for _, entry := range entries {
			digit := entry >> (shift & 63) % buckets
			spare[next[digit]] = entry
			next[digit]++
		}
		entries, spare = spare, entries
	}
	return entries
}

// resize gives a scratch slice length n, keeping its memory when that is enough. The contents are stale.
func resize[T any](scratch *[]T, n int) []T {
	*scratch = slices.Grow((*scratch)[:0], n)[:n]
	return *scratch
}

// extend lengthens a slice by n stale elements, and also returns those.
func extend[T any](s []T, n int) (longer, added []T) {
	longer = slices.Grow(s, n)[:len(s)+n]
	return longer, longer[len(s):]
}
