package compress

import (
	"errors"
	"fmt"
)

// ErrCorrupt is wrapped by every error from [Coder.DecodeOr].
var ErrCorrupt = errors.New("corrupt bitmap encoding")

var (
	errTruncated = fmt.Errorf("%w: it ends too soon", ErrCorrupt)
	errTrailing  = fmt.Errorf("%w: data follows its end", ErrCorrupt)
	errOverrun   = fmt.Errorf("%w: it reaches past the last bit", ErrCorrupt)
)

// format is one codec with its scratch space. It is always given the ⌈n/64⌉ words of a bitmap of n bits.
type format interface {
	encode(dst []byte, words []uint64, n int) []byte
	decodeOr(words []uint64, n int, src []byte) error
	maxLen(n int) int
}

// Coder encodes and decodes with one codec. It keeps scratch space, so it stops allocating once it has seen
// its largest message, and goroutines may not share it.
type Coder struct{ format format }

// NewCoder returns a Coder for one of the [Codec] constants, and panics on any other value.
//
// linkNanosPerByte is what one more byte costs to send: 0 for shared memory, about 1 for 10 Gbit/s.
// Only [Auto] uses it, to weigh bytes against time when it encodes; the two ends need not agree on it.
func NewCoder(codec Codec, linkNanosPerByte float64) *Coder {
	switch codec {
	case Auto:
		return &Coder{&autoFormat{planner: planner{linkNanosPerByte: linkNanosPerByte}}}
	case None:
		return &Coder{rawFormat{}}
	case RLE:
		return &Coder{&rleFormat{}}
	case WAH:
		return &Coder{wahFormat{}}
	case Concise:
		return &Coder{wahFormat{oddBits: true}}
	case List:
		return &Coder{&listFormat{}}
	case S2:
		return &Coder{&byteFormat{compressor: s2Block{}}}
	case Zstd:
		return &Coder{&byteFormat{compressor: newZstdFrame()}}
	}
	panic("compress: unknown " + codec.String())
}

// Append appends the encoding of the first bits bits of bitmap to dst.
// The rest of the word that holds the last of them must be clear; later words are ignored.
// It writes nothing past the end of its result, and moves dst only if the result does not fit.
func (c *Coder) Append(dst []byte, bitmap []uint64, bits int) []byte {
	return c.format.encode(dst, firstWords(bitmap, bits), bits)
}

// DecodeOr ORs into bitmap the bits that src encodes. src must be exactly one encoding, made with the same codec
// and the same number of bits.
//
// Anything malformed, cut short or followed by other bytes is an error that wraps [ErrCorrupt]; some of the first
// bits bits may then have been set, but no others. There is no checksum, so damage that turns one valid encoding
// into another goes unnoticed.
func (c *Coder) DecodeOr(bitmap []uint64, bits int, src []byte) error {
	return c.format.decodeOr(firstWords(bitmap, bits), bits, src)
}

// MaxLen returns a number of bytes that no encoding of bits bits exceeds. It does not fall as bits rises.
func (c *Coder) MaxLen(bits int) int { return c.format.maxLen(bits) }
