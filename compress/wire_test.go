package compress

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"
)

func littleEndian(words ...uint64) []byte {
	var out []byte
	for _, w := range words {
		out = binary.LittleEndian.AppendUint64(out, w)
	}
	return out
}

func withBits(n int, set ...int) bitmap {
	return bitmapOf(n, func(i int) bool { return slices.Contains(set, i) })
}

// The bytes are derived from the formats' descriptions, not recorded from the encoders.
func TestWorkedEncodings(t *testing.T) {
	sparse := withBits(200, 3, 4, 5, 190)
	// Groups of 63: bit 2 alone, two clear, three set but for bit 11 of the first, and a short clear one.
	oddRuns := bitmapOf(400, func(i int) bool { return i == 2 || i >= 189 && i < 378 && i != 200 })
	// Liu's Figure 4: a literal, two set groups, and 30 clear groups with their lowest bit flipped.
	figure4 := bitmapOf(33*63, func(i int) bool { return i == 3 || i == 5 || i >= 63 && i <= 189 })
	full := bitmapOf(130, func(int) bool { return true })

	for _, c := range []struct {
		name  string
		codec Codec
		in    bitmap
		want  []byte
	}{
		{"a partial byte", None, withBits(11, 0, 7, 10), []byte{0x81, 0x04}},
		{"no bits", None, withBits(0), nil},

		{"gaps 3 0 0 184 9", List, sparse, []byte{3, 0, 0, 0xb8, 0x01, 9}},
		{"one gap of 200", List, withBits(200), []byte{0xc8, 0x01}},
		{"runs 3 3 184 1 9", RLE, sparse, []byte{3, 2, 0xb7, 0x01, 0, 8}},
		{"runs 0 130", RLE, full, []byte{0, 0x81, 0x01}},

		{"a fill between literals", WAH, sparse, littleEndian(0x8000000000000038, 1, 0x8000000000000002)},
		{"the padding ends a fill of ones", WAH, full, littleEndian(0x4000000000000001, 0x800000000000000f)},
		{"odd bits are literals", WAH, oddRuns, littleEndian(0x8000000000000004, 1, 0xfffffffffffff7ff, 0x4000000000000001, 0)},
		{"positions 3 and 12", Concise, oddRuns, littleEndian(0x0300000000000002, 0x4c00000000000002, 0)},
		{"position 63", Concise, withBits(126, 62), littleEndian(0x3f00000000000001)},
		{"Liu's figure", Concise, figure4, littleEndian(0x8000000000000028, 0x4000000000000001, 0x010000000000001d)},

		// In the order written. Kind 10 or 01, then a count of 0: 1.
		{"empty", Auto, withBits(5000), []byte{0b1_01}},
		{"full", Auto, full, []byte{0b1_10}},
		{"raw", Auto, withBits(16, 0, 2, 4, 6, 9, 11, 13, 15), []byte{0, 0x55, 0xaa}},
		// Kind 10; count 4: 001 10; with k = 5, gap 3: 1 11000; gap 0 twice: 1 00000; gap 5×32 + 24: 000001 00011.
		{"a Rice list", Auto, sparse, []byte{0xb1, 0x23, 0x08, 0x40, 0x0c}},
		// Kind 01; count 1: 01 0; with k = 5, gap 32 + 8: 01 00010.
		{"a list of clear bits", Auto, bitmapOf(64, func(i int) bool { return i != 40 }), []byte{0x4a, 0x04}},
		// Kind 11; kind 00, padding and 32 bytes; kind 10 and a count of 0.
		{
			"raw, then empty", Auto, bitmapOf(512, func(i int) bool { return i < 256 && i%2 == 0 }),
			slices.Concat([]byte{0b00_11}, bytes.Repeat([]byte{0x55}, 32), []byte{0b1_01}),
		},
	} {
		t.Run(c.codec.String()+"/"+c.name, func(t *testing.T) {
			coder := NewCoder(c.codec, 1)
			if got := coder.Append(nil, c.in.words, c.in.n); !bytes.Equal(got, c.want) {
				t.Errorf("encoded as %x, want %x", got, c.want)
			}
			got := make([]uint64, len(c.in.words))
			if err := coder.DecodeOr(got, c.in.n, c.want); err != nil || !slices.Equal(got, c.in.words) {
				t.Errorf("decoded as %x, %v; want %x", got, err, c.in.words)
			}
		})
	}
}

func TestMalformedEncodings(t *testing.T) {
	megabyte := make([]uint64, 1<<17)
	for _, c := range []struct {
		name  string
		codec Codec
		n     int
		src   []byte
		want  error
	}{
		{"a bit in the padding", None, 11, []byte{0, 0x08}, errOverrun},
		{"a gap past the end", List, 10, []byte{4, 6}, errOverrun},
		{"a gap that wraps around", List, 10, append(binary.AppendUvarint([]byte{4}, allOnes), 5), errOverrun},
		{"a varint of 77 bits", List, 10, append(bytes.Repeat([]byte{0xff}, 10), 0x7f), errOverrun},
		{"runs that fall short", RLE, 10, []byte{4, 4}, errTruncated},
		{"a literal bit in the padding", WAH, 10, littleEndian(literalFlag | 1<<10), errOverrun},
		{"ones in the padding", WAH, 100, littleEndian(onesFlag | 1), errOverrun},
		{"the longest fill", WAH, 100, littleEndian(onesFlag - 1), errOverrun},
		{"a position in the padding", Concise, 10, littleEndian(11 << positionShift), errOverrun},
		{"halves of one word", Auto, 64, []byte{0b101_101_11}, errOverrun},
		{"a count above the length", Auto, 3, []byte{0b01_100_01}, errOverrun},
		{"a set bit in the padding", Auto, 64, []byte{0b1000_0101}, errTrailing},
		{"a longer bitmap", S2, 64, NewCoder(S2, 0).Append(nil, megabyte, 64*len(megabyte)), ErrCorrupt},
		{"a longer bitmap", Zstd, 64, NewCoder(Zstd, 0).Append(nil, megabyte, 64*len(megabyte)), ErrCorrupt},
		{"a shorter bitmap", S2, 64, NewCoder(S2, 0).Append(nil, megabyte, 8), errTruncated},
		{"a shorter bitmap", Zstd, 64, NewCoder(Zstd, 0).Append(nil, megabyte, 8), errTruncated},
	} {
		t.Run(c.codec.String()+"/"+c.name, func(t *testing.T) {
			if err := decodeGuarded(t, NewCoder(c.codec, 0), c.n, c.src); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
}

func TestCodecNames(t *testing.T) {
	for name, codec := range map[string]Codec{
		"auto": 0, "none": None, "rle": RLE, "wah": WAH, "concise": Concise, "list": List, "s2": S2, "zstd": Zstd,
	} {
		if got, err := ParseCodec(name); got != codec || err != nil || codec.String() != name {
			t.Errorf("%s parses as %d, %v; codec %d is called %s", name, got, err, codec, codec)
		}
	}
	if _, err := ParseCodec("gzip"); err == nil {
		t.Error("gzip was accepted")
	}
}
