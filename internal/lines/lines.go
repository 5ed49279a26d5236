// Package lines cuts text into lines and fields. A line ends with LF, CRLF or CR, in any mixture.
package lines

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"math/bits"
)

// MaxLength is the most bytes that a line may have. A METIS line of that length lists over 20 million neighbours.
const MaxLength = 256 << 20

// ErrTooLong reports a line above MaxLength.
var ErrTooLong = fmt.Errorf("has a line, or a quoted field, longer than the limit of %d MiB", MaxLength>>20)

// Error is a fault at some offset of a text. Whoever knows where the text came from turns that into a line number.
type Error struct {
	Offset int
	Err    error
}

// Errorf formats an [Error].
func Errorf(offset int, format string, args ...any) error {
	return &Error{offset, fmt.Errorf(format, args...)}
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Show quotes text for a message, shortened if it is long.
func Show(text []byte) string {
	const longest = 60
	if len(text) > longest {
		return fmt.Sprintf("%q…", text[:longest])
	}
	return fmt.Sprintf("%q", text)
}

const ones, highBits = 0x0101010101010101, 0x8080808080808080

// matches has the top bit set in each byte of word that equals b.
func matches(word uint64, b byte) uint64 {
	word ^= ones * uint64(b)
	return ^((word&^highBits + ^uint64(highBits)) | word) & highBits
}

// End is where the line that holds text[at] ends, before its line break.
func End(text []byte, at int) int {
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		if found := matches(word, '\n') | matches(word, '\r'); found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for at < len(text) && text[at] != '\n' && text[at] != '\r' {
		at++
	}
	return at
}

// After is the start of the line that follows the one ending at end.
func After(text []byte, end int) int {
	if end+1 < len(text) && text[end] == '\r' && text[end+1] == '\n' {
		return end + 2
	}
	return min(end+1, len(text))
}

// All yields the offset and the content of each line.
func All(text []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := 0; at < len(text); {
			end := End(text, at)
			if !yield(at, text[at:end]) {
				return
			}
			at = After(text, end)
		}
	}
}

// Scan is a [bufio.SplitFunc] for lines.
func Scan(text []byte, atEOF bool) (advance int, line []byte, err error) {
	end := End(text, 0)
	if len(text) == 0 || end+1 >= len(text) && !atEOF { // A CR may have an LF after it.
		return 0, nil, nil
	}
	return After(text, end), text[:end], nil
}

// Count is the number of line breaks.
func Count(text []byte) int64 {
	n := bytes.Count(text, []byte{'\n'})
	at := bytes.IndexByte(text, '\r')
	if at < 0 {
		return int64(n)
	}
	for ; at+9 <= len(text); at += 8 {
		word, next := binary.LittleEndian.Uint64(text[at:]), binary.LittleEndian.Uint64(text[at+1:])
		n += bits.OnesCount64(matches(word, '\r') &^ matches(next, '\n'))
	}
	for ; at < len(text); at++ {
		if text[at] == '\r' && After(text, at) == at+1 {
			n++
		}
	}
	return int64(n)
}

// Whole is the length of the lines that are complete although more text may follow.
func Whole(text []byte) int {
	return bytes.LastIndexAny(bytes.TrimSuffix(text, []byte{'\r'}), "\r\n") + 1
}

// Trim cuts off blanks, and the invisible marks that editors and joined files leave.
func Trim(text []byte) []byte {
	if len(text) > 0 && isGraphic(text[0]) && isGraphic(text[len(text)-1]) {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool {
		const noBreakSpace, zeroWidthSpace, byteOrderMark, dosEnd = 0xa0, 0x200b, 0xfeff, 0x1a
		return r == ' ' || r == '\t' || r == '\f' || r == noBreakSpace || r == zeroWidthSpace || r == byteOrderMark || r == dosEnd
	})
}

func isGraphic(b byte) bool { return b > ' ' && b < 0x7f }
func isBlank(b byte) bool   { return b == ' ' || b == '\t' }

// Word cuts the first blank-separated word off a line. It is empty if there is none.
func Word(line []byte) (word, rest []byte) {
	start := 0
	for start < len(line) && isBlank(line[start]) {
		start++
	}
	end := start
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}
