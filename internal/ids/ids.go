// Package ids holds the ids that files give to vertices: their order, and compact containers for them.
//
// An id is its text. So 7 and 007 are different ids, although both are integers. No id holds a line break.
package ids

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

// MaxLength is the most bytes that an id may have.
const MaxLength = 1 << 16

// Check says what keeps text from being an id, in words that follow "the id".
func Check(id []byte) error {
	if len(id) == 0 {
		return errors.New("is empty")
	}
	if len(id) > MaxLength {
		return fmt.Errorf("is longer than the limit of %d bytes", MaxLength)
	}
	var all byte
	for _, b := range id {
		if all |= b; b < ' ' && b != '\t' {
			return errors.New("holds a line break or a control character")
		}
	}
	if all >= utf8.RuneSelf && !utf8.Valid(id) {
		return errors.New("is not valid text: name the file's character set, as in --encoding windows-1252")
	}
	return nil
}

// maxDigits is the length up to which a decimal number surely fits 60 bits.
const maxDigits = 18

// Natural is the value of an id that is a natural number in its plain spelling, of at most 18 digits.
func Natural(id []byte) (value int64, ok bool) {
	if len(id) == 0 || len(id) > maxDigits || id[0] == '0' && len(id) > 1 {
		return 0, false
	}
	for _, b := range id {
		if b-'0' > 9 {
			return 0, false
		}
		value = value*10 + int64(b-'0')
	}
	return value, true
}

// IsInteger reports whether id is digits after an optional sign. A point and zeros may follow, as in 7.0.
func IsInteger(id []byte) bool {
	if len(id) > 0 && (id[0] == '-' || id[0] == '+') {
		id = id[1:]
	}
	n := 0
	for n < len(id) && id[n]-'0' <= 9 {
		n++
	}
	return n > 0 && (n == len(id) || id[n] == '.' && len(bytes.TrimLeft(id[n+1:], "0")) == 0)
}

// IsPlain reports whether an integer is positive and spelt without a sign, leading zeros or a point.
func IsPlain(integer []byte) bool {
	return integer[0] > '0' && !slices.Contains(integer, '.')
}

// magnitude takes an integer apart into its sign and its significant digits.
func magnitude(id []byte) (sign int, digits []byte) {
	sign = 1
	if id[0] == '-' {
		sign = -1
	}
	digits, _, _ = bytes.Cut(bytes.TrimLeft(id, "+-0"), []byte{'.'})
	return sign, digits
}

// CompareValues compares two integers of any size as numbers.
func CompareValues(a, b []byte) int {
	if IsPlain(a) && IsPlain(b) {
		return cmp.Or(cmp.Compare(len(a), len(b)), bytes.Compare(a, b))
	}
	signA, a := magnitude(a)
	signB, b := magnitude(b)
	if signA != signB && len(a)+len(b) > 0 {
		return signA
	}
	return signA * cmp.Or(cmp.Compare(len(a), len(b)), bytes.Compare(a, b))
}

// Order is the order of a graph's ids.
type Order uint8

// The two orders.
const (
	Bytewise Order = iota
	Numeric        // for integers only; equal numbers are ordered bytewise
)

// Compare compares two ids.
func (o Order) Compare(a, b []byte) int {
	if o == Numeric {
		if c := CompareValues(a, b); c != 0 {
			return c
		}
	}
	return bytes.Compare(a, b)
}

// Key is a number that never falls as ids rise, and that spares a sort most calls of Compare.
// The first skip bytes, which all names under comparison share, are left out.
func (o Order) Key(id []byte, skip int) uint64 {
	if o == Bytewise {
		var first [8]byte
		copy(first[:], id[skip:])
		return binary.BigEndian.Uint64(first[:])
	}
	// The count of digits and then the leading ones, as in a floating-point number.
	const leading, scale, longest = 16, 1e16, 900
	sign, digits := magnitude(id)
	size := int64(longest * scale)
	if len(digits) < longest {
		value, _ := Natural(digits[:min(len(digits), leading)])
		size = int64(len(digits))*scale + value
	}
	return uint64(int64(sign)*size) ^ 1<<63
}

// List is a sequence of ids in one block of text, each followed by a line feed. The zero value is empty.
type List struct {
	text []byte
	ends []int
}

// MakeList makes an empty list with room for n ids in so many bytes.
func MakeList(n, size int) List {
	return List{hugemem.Aligned[byte](size)[:0], hugemem.Aligned[int](n)[:0]}
}

// Count is the number of ids in the text of a list.
func Count(text []byte) int { return bytes.Count(text, []byte{'\n'}) }

// ListOf makes a list of text, which it keeps.
func ListOf(text []byte) List {
	ends, n := hugemem.Aligned[int](Count(text)+1), 0
	for at, b := range text { // Ids are too short for a branch at their ends to be foreseen.
		if ends[n] = at + 1; b == '\n' {
			n++
		}
	}
	return List{text, ends[:n]}
}

// Len is the number of ids.
func (l *List) Len() int { return len(l.ends) }

// Text is the ids, each followed by a line feed.
func (l *List) Text() []byte { return l.text }

// At is id i.
func (l *List) At(i int) []byte { return l.text[l.start(i) : l.ends[i]-1] }

func (l *List) start(i int) int {
	if i == 0 {
		return 0
	}
	return l.ends[i-1]
}

// Add appends a copy of id.
func (l *List) Add(id []byte) {
	l.text = append(append(l.text, id...), '\n')
	l.ends = append(l.ends, len(l.text))
}

func (l *List) truncate(n int) { l.text, l.ends = l.text[:l.start(n)], l.ends[:n] }
