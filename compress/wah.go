package compress

import (
	"encoding/binary"
	"math/bits"
)

// wahFormat is WAH and Concise. Both cut the bitmap into groups of 63 bits, the last padded with zeros,
// and write little-endian words, shown here from the top bit down:
//
//	literal        1, the group
//	WAH fill       0, the value of the bits, 62 bits: groups − 1
//	Concise fill   0, the value of the bits, 6 bits: position, 56 bits: groups − 1
//
// A position p other than 0 flips bit p−1 of the fill's first group.
type wahFormat struct {
	oddBits bool // fills have a position: this is Concise
}

const (
	groupBits     = 63
	fullGroup     = 1<<groupBits - 1
	literalFlag   = 1 << 63
	onesFlag      = 1 << 62
	positionShift = 56
)

func groupsFor(n int) int { return (n + groupBits - 1) / groupBits }

func (wahFormat) maxLen(n int) int { return 8 * groupsFor(n) }

func (f wahFormat) encode(dst []byte, words []uint64, n int) []byte {
	for at := 0; at < n; {
		group := groupAt(words, at)
		at += groupBits
		code := literalFlag | group

		// A group that starts a fill has at most one odd bit, so any three of its bits outvote that.
		fill := -((group&(group>>1|group>>2) | group>>1&(group>>2)) & 1)
		odd := (group ^ fill) & fullGroup
		if odd == 0 || f.oddBits && odd&(odd-1) == 0 {
			more := uniformGroups(words, at, n, fill)
			if odd == 0 || more > 0 {
				code = fill&onesFlag | uint64(bits.Len64(odd))<<positionShift | uint64(more)
				at += more * groupBits
			}
		}
		dst = binary.LittleEndian.AppendUint64(dst, code)
	}
	return dst
}

// groupAt returns the 63 bits that start at a position.
func groupAt(words []uint64, at int) uint64 {
	i := at >> 6
	group := words[i] >> (at & 63)
	if i+1 < len(words) {
		group |= words[i+1] << 1 << (^at & 63)
	}
	return group & fullGroup
}

// uniformGroups counts the groups from a position on whose bits all match fill, which is 0 or all ones.
func uniformGroups(words []uint64, at, n int, fill uint64) int {
	if at >= n {
		return 0
	}
	i := at >> 6
	differ := (words[i] ^ fill) & (allOnes << (at & 63))
	for differ == 0 {
		if i++; i == len(words) {
			if fill == 0 {
				return groupsFor(n - at) // the padding matches too
			}
			return (n - at) / groupBits
		}
		differ = words[i] ^ fill
	}
	return (64*i + bits.TrailingZeros64(differ) - at) / groupBits
}

func (f wahFormat) decodeOr(words []uint64, n int, src []byte) error {
	for at := 0; at < n; src = src[8:] {
		if len(src) < 8 {
			return errTruncated
		}
		code := binary.LittleEndian.Uint64(src)
		group, more := code&fullGroup, uint64(0)
		if code&literalFlag == 0 {
			group, more = f.splitFill(code)
		}
		if n-at < groupBits && group>>(n-at) != 0 {
			return errOverrun
		}
		i := at >> 6
		words[i] |= group << (at & 63)
		if i+1 < len(words) {
			words[i+1] |= group >> 1 >> (^at & 63)
		}
		at += groupBits
		if more == 0 {
			continue
		}

		if more > uint64(groupsFor(max(n-at, 0))) {
			return errOverrun
		}
		end := at + int(more)*groupBits
		if code&onesFlag != 0 {
			if end > n {
				return errOverrun
			}
			setRange(words, at, end)
		}
		at = end
	}
	if len(src) > 0 {
		return errTrailing
	}
	return nil
}

// splitFill returns a fill's first group, and the number of uniform groups that follow it.
func (f wahFormat) splitFill(code uint64) (first, more uint64) {
	first = -(code >> 62) & fullGroup
	if !f.oddBits {
		return first, code &^ onesFlag
	}
	return first ^ uint64(1)<<(code>>positionShift&63)>>1, code & (1<<positionShift - 1)
}
