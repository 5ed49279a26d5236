package compress

import "encoding/binary"

// listFormat is a varint for each set bit, which counts the clear bits just before it,
// and a last varint that counts the clear bits at the end.
type listFormat struct {
	lister
	gaps []byte
}

// eachByte times b is a word of eight bytes b. A word times eachByte holds the running sums of its bytes.
const eachByte = 0x0101010101010101

// maxLen holds because a gap of g takes at most g+1 bytes.
func (*listFormat) maxLen(n int) int { return n + 1 }

func (f *listFormat) encode(dst []byte, words []uint64, n int) []byte {
	next := 0 // the position after the last set bit
	for first := 0; first < len(words); first += chunkWords {
		positions := f.chunk(words, first)
		if len(positions) == 0 {
			continue
		}
		dst = binary.AppendUvarint(dst, uint64(64*first+int(positions[0])-next))
		f.gaps = resize(f.gaps, 2*len(positions))
		dst = append(dst, f.gaps[:putGaps(f.gaps, positions)]...)
		next = 64*first + int(positions[len(positions)-1]) + 1
	}
	return binary.AppendUvarint(dst, uint64(n-next))
}

// putGaps writes the gaps between the positions of one chunk, which take one byte or two, and returns their length.
func putGaps(dst []byte, positions []uint32) int {
	n := 0
	for len(positions) > 1 {
		if p := positions; len(p) > 8 && p[8]-p[0] < 0x80 {
			// Eight short gaps at once: no byte borrows from its neighbour in the difference of the two sums.
			low := uint64(p[1]) + uint64(p[2])<<8 + uint64(p[3])<<16 + uint64(p[4])<<24 +
				uint64(p[5])<<32 + uint64(p[6])<<40 + uint64(p[7])<<48
			binary.LittleEndian.PutUint64(dst[n:], low+uint64(p[8])<<56-(low<<8+uint64(p[0]))-eachByte)
			n, positions = n+8, p[8:]
			continue
		}
		gap := positions[1] - positions[0] - 1
		if gap >= 0x80 {
			dst[n] = byte(gap) | 0x80
			gap >>= 7
			n++
		}
		dst[n] = byte(gap)
		n, positions = n+1, positions[1:]
	}
	return n
}

func (*listFormat) decodeOr(words []uint64, n int, src []byte) error {
	next, end := uint64(0), uint64(n)
	for {
		src, next = getShortGaps(words, end, src, next)
		gap, size := binary.Uvarint(src)
		switch {
		case size == 0:
			return errTruncated
		case size < 0 || gap > end-next:
			return errOverrun
		}
		src, next = src[size:], next+gap
		if next == end {
			break
		}
		words[next>>6] |= 1 << (next & 63)
		next++
	}
	if len(src) > 0 {
		return errTrailing
	}
	return nil
}

// getShortGaps decodes gaps of one byte, eight at a time, for as long as it can and the end of the bitmap is far off.
// It returns what is left of src, and the position after the last bit that it set.
func getShortGaps(words []uint64, end uint64, src []byte, next uint64) ([]byte, uint64) {
	for ; len(src) >= 8 && next+8*0x80 < end; src = src[8:] {
		gaps := binary.LittleEndian.Uint64(src)
		if gaps&(0x80*eachByte) != 0 {
			break
		}
		// Byte i is how far bit i lies from next, provided that no gap is large enough for a sum to carry.
		offsets := (gaps + eachByte - 1) * eachByte
		if gaps&(0xe0*eachByte) != 0 || offsets>>56 >= 64 {
			for range 8 {
				next += gaps & 0xff
				words[next>>6] |= 1 << (next & 63)
				next, gaps = next+1, gaps>>8
			}
			continue
		}
		var set uint64
		set |= 1 << (offsets & 63)
		set |= 1 << (offsets >> 8 & 63)
		set |= 1 << (offsets >> 16 & 63)
		set |= 1 << (offsets >> 24 & 63)
		set |= 1 << (offsets >> 32 & 63)
		set |= 1 << (offsets >> 40 & 63)
		set |= 1 << (offsets >> 48 & 63)
		set |= 1 << (offsets >> 56 & 63)
		words[next>>6] |= set << (next & 63)
		words[next>>6+1] |= set >> 1 >> (^next & 63)
		next += offsets>>56 + 1
	}
	return src, next
}
