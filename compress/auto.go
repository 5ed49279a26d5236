package compress

import "math/bits"

// autoFormat is a stream of bits that describes a tree of segments, whose root is the whole bitmap.
// A segment starts with its kind, and the stream is padded with zeros to a whole byte.
// So the raw bitmap costs one byte more than its size, and an empty or full one is a single byte.
type autoFormat struct {
	planner
	lister
	out     bitWriter
	inverse []uint64 // the clear bits of a segment
}

// kind says how a segment is written.
type kind uint8

const (
	rawBits   kind = iota // padding to a byte, then the raw bytes
	setBits               // a Rice list of the set bits
	clearBits             // a Rice list of the clear bits
	halves                // two segments, the first of leftWords words

	kindBits = 2
)

// leftWords returns where a segment of at least two words is split: at the largest power of two below its length.
func leftWords(words int) int { return 1 << (bits.Len(uint(words-1)) - 1) }

func (*autoFormat) maxLen(n int) int { return 1 + bytesFor(n) }

func (f *autoFormat) encode(dst []byte, words []uint64, n int) []byte {
	if plan := f.plan(words, n); plan[0].kind != rawBits {
		f.out.resume(f.out.buf[:0])
		f.putSegment(plan, words, n)
		// The plan rests on estimates, so it can turn out longer than the raw bitmap.
		if encoded := f.out.bytes(); len(encoded) < f.maxLen(n) {
			return append(dst, encoded...)
		}
	}
	return rawFormat{}.encode(append(dst, byte(rawBits)), words, n)
}

// putSegment writes the segment that plan starts with, and returns the rest of the plan.
func (f *autoFormat) putSegment(plan []segment, words []uint64, n int) []segment {
	s, plan := plan[0], plan[1:]
	f.out.reserve(kindBits + gammaLen(s.listed))
	f.out.put(uint64(s.kind), kindBits)
	switch s.kind {
	case halves:
		left := leftWords(len(words))
		plan = f.putSegment(plan, words[:left], 64*left)
		plan = f.putSegment(plan, words[left:], n-64*left)
	case rawBits:
		f.out.resume(rawFormat{}.encode(f.out.bytes(), words, n))
	case setBits, clearBits:
		f.out.putGamma(uint(s.listed))
		if s.listed == 0 {
			break
		}
		if s.kind == clearBits {
			f.inverse = resize(f.inverse, len(words))
			clear(f.inverse)
			orInverse(f.inverse, words, n)
			words = f.inverse
		}
		f.out.putRice(&f.lister, words, n, s.listed)
	}
	return plan
}

func (f *autoFormat) decodeOr(words []uint64, n int, src []byte) error {
	in := bitReader{src: src}
	if err := f.getSegment(&in, words, n); err != nil {
		return err
	}
	if err := in.align(); err != nil {
		return err
	}
	if in.at < 8*uint(len(src)) {
		return errTrailing
	}
	return nil
}

func (f *autoFormat) getSegment(in *bitReader, words []uint64, n int) error {
	switch k := kind(in.get(kindBits)); k {
	case halves:
		if len(words) < 2 {
			return errOverrun
		}
		left := leftWords(len(words))
		if err := f.getSegment(in, words[:left], 64*left); err != nil {
			return err
		}
		return f.getSegment(in, words[left:], n-64*left)
	case rawBits:
		raw, err := in.getBytes(bytesFor(n))
		if err != nil {
			return err
		}
		return rawFormat{}.decodeOr(words, n, raw)
	default:
		return f.getList(in, k, words, n)
	}
}

func (f *autoFormat) getList(in *bitReader, k kind, words []uint64, n int) error {
	count, err := in.getGamma(n)
	switch {
	case err != nil || n == 0:
		return err
	case count == 0:
		if k == clearBits {
			setRange(words, 0, n)
		}
		return nil
	case k == setBits:
		return in.getRice(words, n, count)
	}
	f.inverse = resize(f.inverse, len(words))
	clear(f.inverse)
	if err := in.getRice(f.inverse, n, count); err != nil {
		return err
	}
	orInverse(words, f.inverse, n)
	return nil
}

// orInverse sets those of the first n bits of dst that are clear in src. n must be positive.
func orInverse(dst, src []uint64, n int) {
	last := len(dst) - 1
	for i, w := range src[:last] {
		dst[i] |= ^w
	}
	dst[last] |= ^src[last] & lastWordMask(n)
}
