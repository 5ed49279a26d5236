package terminal

import (
	"strings"
	"testing"
)

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		`Zoë "北京" a\b`:   `Zoë "北京" a\b`,
		"\x1b[2J\a":      `\x1b[2J\a`,
		"a\r\nb\tc\x7f":  `a\r\nb\tc\x7f`,
		"\u009b1m\x9b1m": `\u009b1m\x9b1m`,
		"a\u202eb\u2028": `a\u202eb\u2028`,
	} {
		if got := Printable(text); got != want {
			t.Errorf("Printable(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestPrintableJSON(t *testing.T) {
	const text, want = "[\"北\x7f\u009b\u202e\\n\"]", `["北\u007f\u009b\u202e\n"]`
	if got := PrintableJSON(text); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestGuardKeepsCharactersThatAWriteSplits(t *testing.T) {
	const text, want = "北\t\x1b[m\n京\té\n", "北\t\\x1b[m\n京\té\n"
	for cut := range len(text) {
		var shown strings.Builder
		g := &guard{to: &shown}
		for _, part := range []string{text[:cut], text[cut:]} {
			if _, err := g.Write([]byte(part)); err != nil {
				t.Fatal(err)
			}
		}
		if shown.String() != want {
			t.Errorf("cut at %d: got %q, want %q", cut, shown.String(), want)
		}
	}
}
