package bitops

import "math/bits"

func extractGo(dst, src, mask []uint64) int {
	n := 0
	for k, m := range mask {
		n = appendUnder(dst, n, src[k], m)
	}
	return n
}

func extractAtGo(dst, src []uint64, index []uint32, mask []uint64) int {
	n := 0
	for k, m := range mask {
		n = appendUnder(dst, n, src[index[k]], m)
	}
	return n
}

// appendUnder packs the bits of word under mask after the first n bits of dst, and returns the new length.
func appendUnder(dst []uint64, n int, word, mask uint64) int {
	packed, width := extractWord(word, mask), bits.OnesCount64(mask)
	w, used := n>>6, n&63
	if used == 0 {
		dst[w] = packed
		return n + width
	}
	dst[w] |= packed << used
	if used+width > 64 {
		dst[w+1] = packed >> (64 - used)
	}
	return n + width
}

func depositOrGo(dst, src, mask []uint64) {
	n := 0
	for k, m := range mask {
		w, used, width := n>>6, n&63, bits.OnesCount64(m)
		packed := src[w] >> used
		if used+width > 64 {
			packed |= src[w+1] << (64 - used)
		}
		dst[k] |= depositWord(packed, m)
		n += width
	}
}

// extractWord is PEXT. Frontiers are mostly near empty or near full, so it visits the rarer of the set and clear bits.
func extractWord(word, mask uint64) uint64 {
	word &= mask
	var packed uint64
	if width := bits.OnesCount64(mask); 2*bits.OnesCount64(word) > width {
		word, packed = word^mask, 1<<width-1
	}
	for ; word != 0; word &= word - 1 {
		below := word&-word - 1
		packed ^= 1 << (bits.OnesCount64(mask&below) & 63)
	}
	return packed
}

// depositWord is PDEP.
func depositWord(packed, mask uint64) uint64 {
	packed &= 1<<bits.OnesCount64(mask) - 1
	var word uint64
	for ; packed != 0; packed >>= 1 {
		word |= mask & -mask & -(packed & 1)
		mask &= mask - 1
	}
	return word
}
