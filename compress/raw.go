package compress

import (
	"encoding/binary"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// rawFormat is the bitmap's own bytes, with bit i in bit i%8 of byte i/8.
type rawFormat struct{}

func (rawFormat) maxLen(n int) int { return bytesFor(n) }

func (rawFormat) encode(dst []byte, words []uint64, n int) []byte {
	if cpu.IsBigEndian {
		for i := range bytesFor(n) {
			dst = append(dst, byte(words[i/8]>>(i%8*8)))
		}
		return dst
	}
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words))
	return append(dst, memory[:bytesFor(n)]...)
}

func (rawFormat) decodeOr(words []uint64, n int, src []byte) error {
	switch {
	case len(src) < bytesFor(n):
		return errTruncated
	case len(src) > bytesFor(n):
		return errTrailing
	case n%8 != 0 && src[len(src)-1]>>(n%8) != 0:
		return errOverrun
	}
	for ; len(src) >= 32 && len(words) >= 4; src, words = src[32:], words[4:] {
		words[0] |= binary.LittleEndian.Uint64(src)
		words[1] |= binary.LittleEndian.Uint64(src[8:])
		words[2] |= binary.LittleEndian.Uint64(src[16:])
		words[3] |= binary.LittleEndian.Uint64(src[24:])
	}
	for i := range words {
		words[i] |= loadPadded(src[8*i:])
	}
	return nil
}

// loadPadded returns the first 8 bytes of src as a little-endian word, with zeros for those that it lacks.
func loadPadded(src []byte) uint64 {
	if len(src) >= 8 {
		return binary.LittleEndian.Uint64(src)
	}
	var word uint64
	for i, b := range src {
		word |= uint64(b) << (8 * i & 63)
	}
	return word
}
