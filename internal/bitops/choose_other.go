//go:build !amd64 || purego

package bitops

func extract(dst, src, mask []uint64) int { return extractGo(dst, src, mask) }

func extractAt(dst, src []uint64, index []uint32, mask []uint64) int {
	return extractAtGo(dst, src, index, mask)
}

func depositOr(dst, src, mask []uint64) { depositOrGo(dst, src, mask) }

func count(words []uint64) int { return countGo(words) }

func ones(dst []uint32, words []uint64, base uint32) { onesGo(dst, words, base) }
