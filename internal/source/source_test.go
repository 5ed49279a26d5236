package source

import (
	"archive/tar"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
)

const (
	text = "1 2\n2 3\n"
	// bzipped is text. Go's library cannot write bzip2.
	bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x3b\x17\xf9\xf0\x00\x00\x02\x58\x00\x00\x10\x40\x00\x38\x00" +
		"\x20\x00\x22\x1e\x8d\x06\x68\x15\x2a\x18\x5d\xc9\x14\xe1\x42\x40\xec\x5f\xe7\xc0"
)

func pack(tb testing.TB, write func(to io.Writer) error) string {
	tb.Helper()
	var b bytes.Buffer
	if err := write(&b); err != nil {
		tb.Fatal(err)
	}
	return b.String()
}

func gzipped(tb testing.TB, content string) string {
	return pack(tb, func(to io.Writer) error {
		w := gzip.NewWriter(to)
		_, err := io.WriteString(w, content)
		return cmp.Or(err, w.Close())
	})
}

func zstandard(content string) string { return string(zstd.EncodeTo(nil, []byte(content))) }

// archived holds text in the members whose names have a star before them, and something else in the others.
func archived(tb testing.TB, members ...string) string {
	return pack(tb, func(to io.Writer) (err error) {
		w := tar.NewWriter(to)
		for _, member := range members {
			name, isGraph := strings.CutPrefix(member, "*")
			content := map[bool]string{true: text, false: "other"}[isGraph]
			err = cmp.Or(err, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
			_, errWrite := io.WriteString(w, content)
			err = cmp.Or(err, errWrite)
		}
		return cmp.Or(err, w.Close())
	})
}

// widened puts each ASCII character in the place of the ? in unit.
func widened(unit string) (wide string) {
	for _, char := range text {
		wide += strings.Replace(unit, "?", string(char), 1)
	}
	return wide
}

func read(tb testing.TB, path, content, encoding string) (*File, string, error) {
	tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	f, err := Open(path, encoding)
	if err != nil {
		return nil, "", err
	}
	defer f.Close()
	all, err := io.ReadAll(f.Content(0))
	return f, string(all), err
}

type wrapped struct{ file, content, name string }

func wrappings(tb testing.TB) []wrapped {
	return []wrapped{
		{"g.txt", text, "g.txt"},
		{"g.txt", utf8Mark + text, "g.txt"},
		{"g.txt.GZ", gzipped(tb, text[:4]) + gzipped(tb, text[4:]), "g.txt"},
		{"g.txt.zst", zstandard(text), "g.txt"},
		{"g.txt.bz2", bzipped, "g.txt"},
		{"misnamed.txt", gzipped(tb, zstandard(text)), "misnamed.txt"},
		{"sparse.tar.gz", gzipped(tb, archived(tb, "g/g_b.mtx", "g/._g.mtx", "*g/g.mtx")), "g.mtx"},
		{"konect.tar", archived(tb, "g/meta.g", "*g/out.g"), "out.g"},
		{"one.tgz", gzipped(tb, archived(tb, "README.md", "*edges.csv")), "edges.csv"},
		{"g.txt", "\xff\xfe" + widened("?\x00"), "g.txt"},
		{"g.txt", widened("\x00?"), "g.txt"},
		{"g.txt.gz", gzipped(tb, "\xff\xfe\x00\x00"+widened("?\x00\x00\x00")), "g.txt"},
		{"g.txt", widened("\x00\x00\x00?"), "g.txt"},
	}
}

func TestWrappingsComeOff(t *testing.T) {
	dir := t.TempDir()
	for i, w := range wrappings(t) {
		f, got, err := read(t, filepath.Join(dir, w.file), w.content, "")
		if err != nil {
			t.Fatalf("%d, %s: %v", i, w.file, err)
		}
		if got != text || f.Name != w.name || f.Binary || f.Plain != strings.HasSuffix(w.content, text) || f.Plain && w.content[f.Start:] != text {
			t.Errorf("%d, %s: got %q from %+v", i, w.file, got, f)
		}
	}
}

func TestRefusals(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g")
	archive := gzipped(t, archived(t, "*g/g.mtx"))
	for content, want := range map[string]string{
		gzipped(t, text)[:20]:                    "is truncated: its gzip",
		zstandard(text)[:12]:                     "is truncated: its zstd",
		bzipped[:30]:                             "is truncated: its bzip2",
		archive[:len(archive)-8] + "checksum":    "gzip data is damaged",
		archived(t, "*g/g.mtx")[:515]:            "is truncated: its tar",
		archived(t, "a.txt", "b.txt"):            `["a.txt" "b.txt"]`,
		"\xfd7zXZ\x00":                           "xz -dc",
		"PK\x03\x04":                             "unpack it",
		zstandard(zstandard(zstandard(bzipped))): "layers",
	} {
		if _, _, err := read(t, path, content, ""); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
	if _, _, err := read(t, path, text, "klingon"); !strings.Contains(fmt.Sprint(err), "--encoding") {
		t.Errorf("an unknown encoding gives %v", err)
	}
}

func TestDecodingGoesOnPastTheHead(t *testing.T) {
	want := strings.Repeat("北京 é🙂\n", headSize/10)
	content, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(want)
	if err != nil {
		t.Fatal(err)
	}
	if _, got, err := read(t, filepath.Join(t.TempDir(), "g"), content, "windows-1252"); got != want || err != nil {
		t.Errorf("got %d bytes, %v; want %d", len(got), err, len(want))
	}
}

// No content crashes the unwrapping, and what is called plain can be read straight from the file.
func FuzzOpen(f *testing.F) {
	for _, w := range wrappings(f) {
		f.Add(w.content)
	}
	path := filepath.Join(f.TempDir(), "g")
	f.Fuzz(func(t *testing.T, content string) {
		if file, got, err := read(t, path, content, ""); err == nil && file.Plain && got != content[file.Start:] {
			t.Errorf("the plain content is %q", got)
		}
	})
}
