package compress

import "encoding/binary"

// listFormat is a varint for each set bit, which counts the clear bits just before it,
// and a last varint that counts the clear bits at the end.
type listFormat struct {
	lister
	gaps []byte
}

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
	n, previous := 0, positions[0]
	for _, p := range positions[1:] {
		gap := p - previous - 1
		previous = p
		if gap >= 0x80 {
			dst[n] = byte(gap) | 0x80
			gap >>= 7
			n++
		}
		dst[n] = byte(gap)
		n++
	}
	return n
}

func (*listFormat) decodeOr(words []uint64, n int, src []byte) error {
	return decodeGaps(words, n, src)
}

func decodeGaps(words []uint64, n int, src []byte) error {
	next, end := uint64(0), uint64(n)
	for i := 0; i < len(src); {
		gap := uint64(src[i])
		if gap < 0x80 {
			i++
		} else {
			var size int
			if gap, size = binary.Uvarint(src[i:]); size == 0 {
				return errTruncated
			} else if size < 0 || gap > end {
				return errOverrun
			}
			i += size
		}
		next += gap
		if next >= end {
			switch {
			case next > end:
				return errOverrun
			case i < len(src):
				return errTrailing
			}
			return nil
		}
		words[next>>6] |= 1 << (next & 63)
		next++
	}
	return errTruncated
}
