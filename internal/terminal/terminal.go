// Package terminal keeps text from users' files from acting on the terminal that shows it.
package terminal

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bfs-rma/bfs-rma/internal/process"
)

// Printable spells out, as Go escapes, whatever in text a terminal would obey instead of showing.
func Printable(text string) string { return escape(text, "") }

// PrintableJSON is [Printable] for JSON on one line. The escapes are JSON's own, so the value stays the same.
func PrintableJSON(text string) string {
	var shown strings.Builder
	for _, r := range text {
		if isCommand(r) {
			fmt.Fprintf(&shown, `\u%04x`, r)
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}

func isCommand(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

func escape(text, except string) string {
	var shown strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		malformed := r == utf8.RuneError && size == 1
		if malformed || isCommand(r) && !strings.ContainsRune(except, r) {
			shown.WriteString(strings.Trim(strconv.QuoteToASCII(text[:size]), `"`))
		} else {
			shown.WriteString(text[:size])
		}
		text = text[size:]
	}
	return shown.String()
}

// Stdout is standard output for whole lines of fields. If it reaches a terminal, each field is made printable.
func Stdout() io.Writer {
	if process.ReachesTerminal(os.Stdout) {
		return &guard{to: os.Stdout}
	}
	return os.Stdout
}

// guard holds back an unfinished line, which may end in the middle of a character.
type guard struct {
	to   io.Writer
	held []byte
}

func (g *guard) Write(p []byte) (int, error) {
	g.held = append(g.held, p...)
	whole := bytes.LastIndexByte(g.held, '\n') + 1
	_, err := io.WriteString(g.to, escape(string(g.held[:whole]), "\t\n"))
	g.held = append(g.held[:0], g.held[whole:]...)
	return len(p), err
}
