package compress

import "math/bits"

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
	next := 0 // the position after the last one written, counted from the chunk
	for first := 0; first < len(words); first += chunkWords {
		for _, p := range l.chunk(words, first) {
			gap := uint(int(p) - next)
			next = int(p) + 1
			quotient, low := gap>>(k&63), uint64(gap)&(1<<(k&63)-1)
			if width := quotient + 1 + k; width <= maxField {
				w.put((low<<1|1)<<(quotient&63), width)
			} else {
				w.putUnary(quotient)
				w.put(low, k)
			}
		}
		next -= 64 * chunkWords
	}
}

// getRice reads count gaps, and sets the bit after each.
func (r *bitReader) getRice(words []uint64, n, count int) error {
	k := riceShift(n, count)
	var next uint64
	for range count {
		window := r.peek()
		quotient := uint(bits.TrailingZeros64(window))
		low := window >> 1 >> (quotient & 63) & (1<<(k&63) - 1)
		if width := quotient + 1 + k; width <= maxField {
			r.at += width
		} else {
			quotient = min(r.getUnary(), uint(n>>k)+1)
			low = r.get(k)
		}
		if r.exhausted() {
			return errTruncated
		}
		next += uint64(quotient)<<(k&63) | low
		if next >= uint64(n) {
			return errOverrun
		}
		words[next>>6] |= 1 << (next & 63)
		next++
	}
	return nil
}
