package parse

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/lines"
)

// plainLines describes the lines that nearly all large files consist of: two plainly spelt numbers and one separator.
// They are read eight digits at a time. Every other line is left to the format's own parser.
type plainLines struct {
	prefix           byte   // a letter and a space that start each line, or 0
	separator, other byte   // the two bytes that may follow a number
	more             bool   // further fields may follow
	first            uint64 // the number that stands for 0
	rows, columns    uint64 // how many numbers each end can take; at most 2^32
}

func newPlainLines(separator byte, first, rows, columns int64) plainLines {
	p := plainLines{separator: separator, other: separator, first: uint64(first)}
	if separator == lines.Blanks {
		p.other = '\t'
	}
	p.rows, p.columns = uint64(min(rows, 1<<32)), uint64(min(columns, 1<<32))
	return p
}

// window is how far past the start of a line the reading of its two numbers may look.
const window = 64

// read appends the ends of the plain lines from text[at] on, and returns the start of the first line that it left.
func (p *plainLines) read(ends []uint32, text []byte, at int) ([]uint32, int) {
	const shortestLine = 4
	n := len(ends)
	ends = slices.Grow(ends, (len(text)-at)/shortestLine*2)
	ends = ends[:cap(ends)]
	for at+window <= len(text) {
		line, i := (*[window]byte)(text[at:]), uint(0)
		if p.prefix != 0 {
			if line[0] != p.prefix || line[1] != ' ' {
				break
			}
			i = 2
		}

		word := digitsAt(line, i)
		length := countDigits(word)
		from := valueOf(word, length)
		if length == 8 {
			from, length = longNumber(line, i, from)
		}
		i += length
		if !isPlain(word, length) || from-p.first >= p.rows || line[i%window] != p.separator && line[i%window] != p.other {
			break
		}
		i++

		word = digitsAt(line, i)
		length = countDigits(word)
		to := valueOf(word, length)
		if length == 8 {
			to, length = longNumber(line, i, to)
		}
		i += length
		if !isPlain(word, length) || to-p.first >= p.columns {
			break
		}

		next := at + int(i) + 1
		if line[i%window] != '\n' {
			if next = p.nextLine(text, next-1); next < 0 {
				break
			}
		}
		ends[n], ends[n+1] = uint32(from-p.first), uint32(to-p.first)
		n, at = n+2, next
	}
	return ends[:n], at
}

// nextLine skips what follows the second number, or is -1 if that needs a closer look.
func (p *plainLines) nextLine(text []byte, at int) int {
	switch b := text[at]; {
	case b == '\r':
		return lines.After(text, at)
	case b != p.separator && b != p.other:
		return -1
	}
	end := lines.End(text, at)
	if end == len(text) || end > at+1 && !p.more || bytes.IndexByte(text[at:end], '"') >= 0 {
		return -1
	}
	return lines.After(text, end)
}

// digitsAt loads eight bytes, with each digit turned into its value.
func digitsAt(line *[window]byte, i uint) uint64 {
	return binary.LittleEndian.Uint64(line[i%(window/2):]) ^ 0x3030303030303030
}

// countDigits is the number of bytes before the first that is above 9.
func countDigits(word uint64) uint {
	return uint(bits.TrailingZeros64(((word+0x7676767676767676)|word)&0x8080808080808080)) / 8
}

// valueOf joins the first n digits in pairs, then fours, then all eight.
func valueOf(word uint64, n uint) uint64 {
	word <<= (64 - 8*n) % 64
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// isPlain rules out no digits at all, and a leading zero.
func isPlain(word uint64, n uint) bool { return n == 1 || n > 1 && byte(word) != 0 }

// longNumber continues a number past its eighth digit, far enough to tell whether it fits 32 bits.
func longNumber(line *[window]byte, start uint, value uint64) (uint64, uint) {
	n := uint(8)
	for ; n < 11 && line[start+n]-'0' <= 9; n++ {
		value = value*10 + uint64(line[start+n]-'0')
	}
	return value, n
}
