package compress

import "github.com/bfs-rma/bfs-rma/internal/bitops"

// Pack returns the bits of bitmap at the positions that are set in keep, side by side, and how many they are:
// a bitmap and a length for [Coder.Append]. It reuses the memory of scratch, which may be nil.
// bitmap must be at least as long as keep.
func Pack(scratch, bitmap, keep []uint64) (packed []uint64, bits int) {
	packed = resize(scratch, len(keep))
	bits = bitops.Extract(packed, bitmap, keep)
	return packed[:wordsFor(bits)], bits
}

// UnpackOr undoes [Pack]: it ORs the bits of packed into bitmap at the positions that are set in keep.
// bitmap must be at least as long as keep, and packed must have a bit for each set bit of keep.
func UnpackOr(bitmap, packed, keep []uint64) { bitops.DepositOr(bitmap, packed, keep) }
