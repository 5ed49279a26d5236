// Package seal frames a message so that its receiver can tell from the memory alone that all of it has arrived.
//
// MPI writes the bytes of a put in any order, but each one stays once it is there. So in memory that was zero, the
// number of one bits only rises, and is the sender's count exactly when nothing is missing. Unlike a checksum, that
// cannot be fooled by chance. The count is in a header, whose own bytes are known to be there because none is zero.
//
// A frame is the header, the message, and ones up to the end of the next word.
package seal

import (
	"slices"
	"unsafe"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
)

// A header has seven bits in each byte, which hold from the lowest up: the flag, the length and the count.
const (
	lengthBits = 24
	present    = 0x8080808080808080

	// MaxMessage is the length of the longest message, in bytes.
	MaxMessage = 1<<lengthBits - 1
)

// Words is the length of the frame of a message of that many bytes.
func Words(length int) int { return 2 + length/8 }

// Append appends the frame of a message and a flag.
func Append(frames []uint64, message []byte, flag bool) []uint64 {
	words := Words(len(message))
	frames = slices.Grow(frames, words)[:len(frames)+words]
	frame := frames[len(frames)-words:]
	frame[words-1] = ^uint64(0)
	copy(bytesOf(frame[1:]), message)

	fields := (uint64(bitops.Count(frame[1:]))<<lengthBits | uint64(len(message))) << 1
	if flag {
		fields |= 1
	}
	frame[0] = present
	for i := range 8 {
		frame[0] |= fields >> (7 * i) & 0x7f << (8 * i)
	}
	return frames
}

// Open returns the message and the flag of the frame at the start of the memory, if the frame is whole.
func Open(memory []uint64) (message []byte, flag, whole bool) {
	header, fields := memory[0], uint64(0)
	if header&present != present {
		return nil, false, false
	}
	for i := range 8 {
		fields |= header >> (8 * i) & 0x7f << (7 * i)
	}
	length, ones := int(fields>>1&MaxMessage), int(fields>>1>>lengthBits)
	body := memory[1:Words(length)]
	// The end usually comes last, and looking at it spares counting a long message again and again.
	if body[len(body)-1] == 0 || bitops.Count(body) != ones {
		return nil, false, false
	}
	return bytesOf(body)[:length:length], fields&1 != 0, true
}

func bytesOf(words []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words))
}
