//go:build !purego

package bitops

import "github.com/bfs-rma/bfs-rma/internal/cpu"

// minVectorCount is the number of words from which vectors repay the cost of setting them up.
const minVectorCount = 16

func extract(dst, src, mask []uint64) int {
	if !cpu.BMI2 {
		return extractGo(dst, src, mask)
	}
	return mustFit(extractBMI2(dst, src, mask), dst)
}

func extractAt(dst, src []uint64, index []uint32, mask []uint64) int {
	if !cpu.BMI2 {
		return extractAtGo(dst, src, index, mask)
	}
	return mustFit(extractAtBMI2(dst, src, index, mask), dst)
}

func depositOr(dst, src, mask []uint64) {
	if !cpu.BMI2 {
		depositOrGo(dst, src, mask)
		return
	}
	mustFit(depositOrBMI2(dst, src, mask), src)
}

// mustFit turns the assembly's report of a short slice into the panic that Go would have raised.
func mustFit(bits int, packed []uint64) int {
	if bits < 0 || bits > 64*len(packed) {
		panic("bitops: index out of range")
	}
	return bits
}

func count(words []uint64) int {
	if !cpu.AVX2 || len(words) < minVectorCount {
		return countGo(words)
	}
	whole := len(words) &^ 7
	if cpu.AVX512 {
		return countAVX512(words[:whole]) + countGo(words[whole:])
	}
	return countAVX2(words[:whole]) + countGo(words[whole:])
}

func ones(dst []uint32, words []uint64, base uint32) {
	switch {
	case cpu.AVX512:
		onesAVX512(dst, words, base)
	case cpu.AVX2:
		written, read := onesAVX2(dst, words, base)
		onesGo(dst[written:], words[read:], base+64*uint32(read))
	default:
		onesGo(dst, words, base)
	}
}
