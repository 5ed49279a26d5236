package source

import (
	"bytes"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const utf8Mark = "\xef\xbb\xbf"

// wide are the encodings that can be recognised, by their mark or by their zero bytes. The longer come first.
var wide = []struct {
	name, mark string
	encoding   encoding.Encoding
}{
	{"utf-32le", "\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"utf-32be", "\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"utf-16le", "\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"utf-16be", "\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

// CheckEncoding refuses a name that [Open] does not know.
func CheckEncoding(name string) error {
	_, err := encodingNamed(name)
	return err
}

// encodingNamed gives encoding.Nop for UTF-8, which needs no decoding.
func encodingNamed(name string) (encoding.Encoding, error) {
	for _, w := range wide {
		if strings.EqualFold(name, w.name) {
			return w.encoding, nil
		}
	}
	if name == "" {
		name = "utf-8"
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		e, err := htmlindex.Get(spelling)
		if err != nil {
			e, _ = ianaindex.IANA.Encoding(spelling) // It is nil if the name is unknown.
		}
		if e == unicode.UTF8 {
			return encoding.Nop, nil
		}
		if e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("--encoding %q is unknown: use a name such as utf-8, utf-16le, windows-1252 or shift_jis", name)
}

// decode turns the content into UTF-8. A byte-order mark counts for more than the name given.
func (f *File) decode(name string) error {
	e, err := encodingNamed(name)
	if err != nil {
		return err
	}
	if found := wideEncoding(f.Head); found != nil {
		e = found
	} else if bytes.HasPrefix(f.Head, []byte(utf8Mark)) {
		e = encoding.Nop
	}
	if e != encoding.Nop {
		f.rest = transform.NewReader(f.Content(0), transform.Chain(e.NewDecoder(), exposeFaults{}))
		f.Head, f.Plain = nil, false
		if err := f.Extend(); err != nil {
			return err
		}
	}
	if f.Binary = !isText(f.Head); !f.Binary && bytes.HasPrefix(f.Head, []byte(utf8Mark)) {
		f.Head, f.Start = f.Head[len(utf8Mark):], int64(len(utf8Mark))
	}
	return nil
}

// exposeFaults turns the character that a decoder puts for bytes it cannot read into bytes that are not UTF-8.
// Parsers refuse those in an id, whereas the character would silently make different names one.
type exposeFaults struct{ transform.NopResetter }

func (exposeFaults) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	n, _, err := encoding.UTF8Validator.Transform(dst, src, atEOF) // It copies whole characters.
	for rest := dst[:n]; ; {
		at := bytes.Index(rest, []byte("\ufffd"))
		if at < 0 {
			return n, n, err
		}
		rest = rest[at+copy(rest[at:], "\xff\xff\xff"):]
	}
}

// sampleSize is how many bytes decide between text and binary data.
const sampleSize = 4096

// isText takes a zero byte near the start as the sign of binary data.
func isText(head []byte) bool { return bytes.IndexByte(head[:min(len(head), sampleSize)], 0) < 0 }

// wideEncoding is the UTF-16 or UTF-32 in which head is text, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	sample := head[:min(len(head), sampleSize)]
	for _, w := range wide {
		marked := bytes.HasPrefix(sample, []byte(w.mark))
		// A line has a zero byte in its break and one in its separator, which a stray zero in narrow text does not.
		if !marked && bytes.Count(sample, []byte{0}) <= max(bytes.Count(sample, []byte{'\n'})/2, 1) {
			continue
		}
		text, err := w.encoding.NewDecoder().Bytes(sample)
		if err == nil && isText(text) && (marked || bytes.ContainsAny(text, "\r\n") && !bytes.ContainsFunc(text, isControl)) {
			return w.encoding
		}
	}
	return nil
}

func isControl(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }
