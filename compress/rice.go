package compress

import (
	"encoding/binary"
	"math/bits"
)

// A Rice list holds some of a segment's n positions: their count in the gamma code, then the gap before each,
// as gap>>k in unary and then its low k bits. Both ends work k out from n and the count.
// For independent bits this is within about 4% of their entropy.

// riceShift returns the best k for geometric gaps: it rises by one each time their mean, plus a half, doubles from 2.08.
func riceShift(n, count int) uint {
	// ⌊log₂(a/b)⌋ with no division.
	a, b := uint64(2*n-count)*25, uint64(count)*52
	if a < b {
		return 0
	}
	k := uint(bits.Len64(a) - bits.Len64(b))
	if a < b<<k {
		k--
	}
	return k
}

// riceLen estimates the length of a list in bits.
func riceLen(n, count int) int {
	if count == 0 {
		return gammaLen(0)
	}
	// The quotients add up to what the remainders, a little under half of 2^k each, leave of the gaps.
	k := riceShift(n, count)
	quotients := (n - count - count*(1<<k-1)*7/16) >> k
	return gammaLen(count) + count*int(k+1) + quotients
}

// putRice writes the gaps before the count set bits of words.
func (w *bitWriter) putRice(l *lister, words []uint64, n, count int) {
	k := riceShift(n, count)
	w.reserve(count*int(k+1) + n>>k)
	next := 0 // the position after the last one written
	for first := 0; first < len(words); first += chunkWords {
		for positions := l.chunk(words, first); len(positions) > 0; {
			gap := uint(64*first + int(positions[0]) - next)
			w.putUnary(gap >> k)
			w.put(uint64(gap)&(1<<k-1), k)
			last := w.putShortCodes(positions, k)
			next, positions = 64*first+int(positions[last])+1, positions[last+1:]
		}
	}
}

// putShortCodes writes the gaps between positions until a code does not fit in a field, and returns how many it wrote.
// It does the work of put itself, so that the writer stays in registers.
func (w *bitWriter) putShortCodes(positions []uint32, k uint) int {
	buf, at, pending := w.buf, w.at, w.pending
	lowMask := uint(1)<<k - 1
	i := 1
	for ; i < len(positions); i++ {
		gap := uint(positions[i] - positions[i-1] - 1)
		quotient := gap >> (k & 63)
		width := quotient + 1 + k
		if width > maxField {
			break
		}
		used := at & 7
		pending |= uint64(gap&lowMask<<1|1) << ((used + quotient) & 63)
		binary.LittleEndian.PutUint64(buf[at>>3:at>>3+8], pending)
		pending >>= (used + width) & 56
		at += width
	}
	w.at, w.pending = at, pending
	return i - 1
}

// getRice reads count gaps, and sets the bit after each.
func (r *bitReader) getRice(words []uint64, n, count int) error {
	k := riceShift(n, count)
	var next uint64
	for count > 0 {
		var used uint
		used, next, count = getShortCodes(words, uint64(n), r.peek(), k, next, count)
		r.at += used
		if used > 0 {
			continue
		}
		// The code is longer than a field, or it is wrong.
		quotient := min(r.getUnary(), uint(n>>k)+1)
		next += uint64(quotient)<<k | r.get(k)
		switch {
		case r.exhausted():
			return errTruncated
		case next >= uint64(n):
			return errOverrun
		}
		words[next>>6] |= 1 << (next & 63)
		next, count = next+1, count-1
	}
	return nil
}

// getShortCodes decodes the codes that lie wholly in one field, up to count of them, and stops before one that reaches end.
// It returns the bits that it used, the position after the last that it set, and the count that is left.
func getShortCodes(words []uint64, end, field uint64, k uint, next uint64, count int) (uint, uint64, int) {
	lowMask := uint64(1)<<k - 1
	var used uint
	for ; count > 0; count-- {
		quotient := uint(bits.TrailingZeros64(field | 1<<63))
		field = field >> 1 >> (quotient & 63)
		position := next + (uint64(quotient)<<(k&63) | field&lowMask)
		if used+quotient+k >= maxField || position >= end {
			break
		}
		words[position>>6] |= 1 << (position & 63)
		field >>= k & 63
		used += quotient + k + 1
		next = position + 1
	}
	return used, next, count
}
