// Package bitops holds the loops over bitmaps that gain from special instructions.
// Bit i of a bitmap is bit i%64 of its word i/64.
//
// Each loop has a Go twin, which runs where internal/cpu allows no assembly.
// A slice that is too short causes a panic on either path, never an access outside it.
package bitops

import (
	"math/bits"
	"slices"
)

//go:generate go run -C ../_generate ./bitops -out ../bitops/kernels_amd64.s -stubs ../bitops/kernels_amd64.go -pkg bitops

// Extract packs the bits of src that lie under mask to the front of dst, and returns how many they are.
// It overwrites the first ⌈bits/64⌉ words of dst, padding the last with zeros, and touches no others.
// src must be at least as long as mask.
func Extract(dst, src, mask []uint64) (bits int) {
	if mask = trimZeros(mask); len(mask) == 0 {
		return 0
	}
	_ = src[len(mask)-1]
	return extract(dst, src, mask)
}

// ExtractAt is [Extract] for a mask that is stored as its non-zero words: mask[k] applies to src[index[k]].
func ExtractAt(dst, src []uint64, index []uint32, mask []uint64) (bits int) {
	if mask = trimZeros(mask); len(mask) == 0 {
		return 0
	}
	_ = index[len(mask)-1]
	return extractAt(dst, src, index, mask)
}

// DepositOr undoes [Extract]: it spreads the first bits of src over the set positions of mask, and ORs them into dst.
// dst must be at least as long as mask.
func DepositOr(dst, src, mask []uint64) {
	if mask = trimZeros(mask); len(mask) == 0 {
		return
	}
	_ = dst[len(mask)-1]
	depositOr(dst, src, mask)
}

// Count returns the number of set bits.
func Count(words []uint64) int { return count(words) }

// AppendOnes appends base plus the position of each set bit, in rising order.
// It writes nothing past the end of its result, and words must not change while it runs.
func AppendOnes(dst []uint32, words []uint64, base uint32) []uint32 {
	n := count(words)
	if n == 0 {
		return dst
	}
	start := len(dst)
	dst = slices.Grow(dst, n)[:start+n]
	ones(dst[start:], words, base)
	return dst
}

// trimZeros lets the loops assume that every step is followed by at least one more packed bit.
func trimZeros(mask []uint64) []uint64 {
	for len(mask) > 0 && mask[len(mask)-1] == 0 {
		mask = mask[:len(mask)-1]
	}
	return mask
}

func countGo(words []uint64) int {
	n := 0
	for _, w := range words {
		n += bits.OnesCount64(w)
	}
	return n
}

func onesGo(dst []uint32, words []uint64, base uint32) {
	n := 0
	for _, w := range words {
		for ; w != 0; w &= w - 1 {
			dst[n] = base + uint32(bits.TrailingZeros64(w))
			n++
		}
		base += 64
	}
}
