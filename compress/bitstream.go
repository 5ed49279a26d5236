package compress

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// maxField is the most bits that one load or store of a word can carry, whatever their offset in a byte.
const maxField = 56

// bitWriter packs fields into bytes, low bits first.
type bitWriter struct {
	buf     []byte
	at      uint   // bits written
	pending uint64 // the byte that is partly written
}

// reserve makes room for n more bits.
func (w *bitWriter) reserve(n int) {
	if short := int(w.at>>3) + bytesFor(n) + 9 - len(w.buf); short > 0 {
		w.buf = slices.Grow(w.buf, short)
		w.buf = w.buf[:cap(w.buf)]
	}
}

// put writes a value that fits in width bits, which are at most maxField.
func (w *bitWriter) put(value uint64, width uint) {
	used := w.at & 7
	w.pending |= value << used
	binary.LittleEndian.PutUint64(w.buf[w.at>>3:], w.pending)
	w.pending >>= (used + width) & 56
	w.at += width
}

// putUnary writes n zeros and a one.
func (w *bitWriter) putUnary(n uint) {
	for ; n >= maxField; n -= maxField {
		w.put(0, maxField)
	}
	w.put(1<<n, n+1)
}

// putGamma writes n+1 in Elias's gamma code: in unary how many bits follow its top one, then those bits.
func (w *bitWriter) putGamma(n uint) {
	width := uint(bits.Len(n+1) - 1)
	w.putUnary(width)
	w.put(uint64(n+1)&^(1<<width), width)
}

func gammaLen(n int) int { return 2*bits.Len(uint(n+1)) - 1 }

// bytes returns what has been written, padded with zeros to a whole byte.
func (w *bitWriter) bytes() []byte { return w.buf[:(w.at+7)>>3] }

// resume carries on after buf, which is the result of bytes with more appended to it.
func (w *bitWriter) resume(buf []byte) {
	*w = bitWriter{buf: buf[:cap(buf)], at: 8 * uint(len(buf))}
}

// bitReader reads what a bitWriter wrote. It reads zeros past the end, and exhausted then says so.
type bitReader struct {
	src []byte
	at  uint // bits read
}

func (r *bitReader) exhausted() bool { return r.at > 8*uint(len(r.src)) }

// peek returns a word whose low maxField bits come next.
func (r *bitReader) peek() uint64 {
	return loadPadded(r.src[min(r.at>>3, uint(len(r.src))):]) >> (r.at & 7)
}

func (r *bitReader) get(width uint) uint64 {
	value := r.peek() & (1<<width - 1)
	r.at += width
	return value
}

func (r *bitReader) getUnary() uint {
	start := r.at
	for !r.exhausted() {
		if zeros := uint(bits.TrailingZeros64(r.peek())); zeros < maxField {
			r.at += zeros + 1
			break
		}
		r.at += maxField
	}
	return r.at - start - 1
}

// getGamma fails if the number is above limit.
func (r *bitReader) getGamma(limit int) (int, error) {
	width := min(r.getUnary(), maxField)
	n := (1<<width | r.get(width)) - 1
	switch {
	case r.exhausted():
		return 0, errTruncated
	case n > uint64(limit):
		return 0, errOverrun
	}
	return int(n), nil
}

// align skips the padding up to the next byte.
func (r *bitReader) align() error {
	padding := r.get(-r.at & 7)
	switch {
	case r.exhausted():
		return errTruncated
	case padding != 0:
		return errTrailing
	}
	return nil
}

// getBytes returns the n bytes that follow the padding.
func (r *bitReader) getBytes(n int) ([]byte, error) {
	if err := r.align(); err != nil {
		return nil, err
	}
	rest := r.src[r.at>>3:]
	if len(rest) < n {
		return nil, errTruncated
	}
	r.at += 8 * uint(n)
	return rest[:n], nil
}
