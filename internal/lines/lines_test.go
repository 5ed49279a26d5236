package lines_test

import (
	"bufio"
	"bytes"
	"errors"
	"flag"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/lines"
)

func TestLinesMatchARegularExpression(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	lineBreak := regexp.MustCompile("\r\n|\r|\n")
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.SliceOfN(rapid.SampledFrom([]byte("aaa\r\n\x0b\x8a\x8d")), 0, 60).Draw(t, "text")
		want := lineBreak.Split(string(text), -1)
		if got := lines.Count(text); got != int64(len(want)-1) {
			t.Errorf("%q has %d line breaks, want %d", text, got, len(want)-1)
		}
		if want[len(want)-1] == "" {
			want = want[:len(want)-1]
		}
		var got, scanned []string
		for _, line := range lines.All(text) {
			got = append(got, string(line))
		}
		scanner := bufio.NewScanner(iotest.OneByteReader(bytes.NewReader(text)))
		for scanner.Split(lines.Scan); scanner.Scan(); {
			scanned = append(scanned, scanner.Text())
		}
		if !slices.Equal(got, want) || !slices.Equal(scanned, want) {
			t.Errorf("%q has the lines %q and scans as %q, want %q", text, got, scanned, want)
		}
	})
}

func TestWholeWaitsForWhatMayFollow(t *testing.T) {
	for text, want := range map[string]int{
		"a,b": 0, "a,b\nc": 4, "a,b\r": 0, "a,b\rc": 4, "a,b\r\n": 5, "a,b\nc,\"d\ne": 4, "a,\"b\nc\"\nd": 8, "# \"a\nb": 5,
	} {
		if got := lines.WholeRows([]byte(text), ','); got != want {
			t.Errorf("%q has %d bytes of whole rows, want %d", text, got, want)
		}
	}
}

func split(text string, separator byte) (fields []string, err error) {
	s := lines.Splitter{Separator: separator}
	_, err = s.Split([]byte(text), 0)
	for _, f := range s.Fields {
		fields = append(fields, string(f.Text))
	}
	return fields, err
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		separator  byte
		text, want string
	}{
		{',', " a , b ,,\nc", "a|b"},
		{',', "a,,b", "a||b"},
		{',', `"a,b" , "c ""d"""`, `a,b|c "d"`},
		{',', `5" nail,"x"y`, `5" nail|"x"y`},
		{',', "a,\"b\r\nc\",d\ne", "a|b\r\nc|d"},
		{'\t', "a b\t\tc", "a b||c"},
		{lines.Blanks, " a \t \"b c\" \"d\n\"", `a|b c|"d`},
	} {
		if got, err := split(c.text, c.separator); err != nil || strings.Join(got, "|") != c.want {
			t.Errorf("%q gives %q, %v; want %q", c.text, got, err, c.want)
		}
	}
	if _, err := split("a,\"b\nc,d\n", ','); !errors.Is(err, lines.ErrOpenQuote) {
		t.Errorf("an open quote gives %v", err)
	}
}

func TestFormulasStayText(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": `"'=1+1"`, "@SUM(A1)": `"'@SUM(A1)"`, "+cmd": `"'+cmd"`, "-2+3": `"'-2+3"`, "  =x": `"'  =x"`, "\tx": "\"'\tx\"",
		"'=x": `"''=x"`, "-": `"'-"`, "-12": "-12", "a=b": "a=b", "'tis": "'tis",
	} {
		if got := string(lines.AppendField(nil, name, ',', false)); got != want {
			t.Errorf("%q is written as %s, want %s", name, got, want)
		}
	}
}

// Any id is read back as it was written.
func FuzzField(f *testing.F) {
	for _, id := range []string{"a", `"a"`, "a,b", "a\tb", " a ", "=1", "'=1", "\u00a0x", `a"`} {
		f.Add(id)
	}
	f.Fuzz(func(t *testing.T, id string) {
		if ids.Check([]byte(id)) != nil {
			return
		}
		for _, separator := range []byte{',', '\t'} {
			row := lines.AppendField(append(lines.AppendField(nil, id, separator, false), separator), id, separator, false)
			got, err := split(string(row), separator)
			for i := range got {
				if separator == ',' {
					got[i] = string(lines.Unguard([]byte(got[i])))
				}
			}
			if err != nil || !slices.Equal(got, []string{id, id}) {
				t.Fatalf("%q is written as %q and read as %q, %v", id, row, got, err)
			}
		}
	})
}
