package compress

import (
	"fmt"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
)

// byteFormat passes the raw bytes through a general-purpose compressor.
type byteFormat struct {
	compressor   compressor
	raw, encoded []byte
}

// compressor works in the memory of its dst, and returns the part that it filled.
type compressor interface {
	compress(dst, src []byte) []byte
	// expand fails, without allocating for them, if src stands for more than len(dst) bytes.
	expand(dst, src []byte) ([]byte, error)
	maxLen(rawLen int) int
}

func (f *byteFormat) maxLen(n int) int { return f.compressor.maxLen(bytesFor(n)) }

func (f *byteFormat) encode(dst []byte, words []uint64, n int) []byte {
	f.raw = rawFormat{}.encode(f.raw[:0], words, n)
	f.encoded = resize(f.encoded, f.maxLen(n))
	return append(dst, f.compressor.compress(f.encoded, f.raw)...)
}

func (f *byteFormat) decodeOr(words []uint64, n int, src []byte) error {
	f.raw = resize(f.raw, bytesFor(n))
	raw, err := f.compressor.expand(f.raw, src)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrCorrupt, err)
	}
	return rawFormat{}.decodeOr(words, n, raw)
}

type s2Block struct{}

func (s2Block) maxLen(rawLen int) int           { return s2.MaxEncodedLen(rawLen) }
func (s2Block) compress(dst, src []byte) []byte { return s2.Encode(dst, src) }

func (s2Block) expand(dst, src []byte) ([]byte, error) {
	if size, err := s2.DecodedLen(src); err == nil && size > len(dst) {
		return nil, s2.ErrTooLarge
	}
	return s2.Decode(dst, src)
}

// zstdFrame uses only the calls that start no goroutine, so it needs no closing.
type zstdFrame struct {
	encoder *zstd.Encoder
	decoder *zstd.Decoder
}

func newZstdFrame() zstdFrame {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithAllLitEntropyCompression(true), // a frontier has few repeats but very uneven bytes
		zstd.WithEncoderCRC(false), zstd.WithZeroFrames(false))
	if err != nil {
		panic(err) // the options are constants
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		panic(err)
	}
	return zstdFrame{encoder, decoder}
}

func (z zstdFrame) maxLen(rawLen int) int           { return z.encoder.MaxEncodedSize(rawLen) }
func (z zstdFrame) compress(dst, src []byte) []byte { return z.encoder.EncodeAll(src, dst[:0]) }

func (z zstdFrame) expand(dst, src []byte) ([]byte, error) {
	return z.decoder.DecodeAll(src, dst[:0:len(dst)])
}
