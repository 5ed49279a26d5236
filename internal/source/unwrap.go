package source

import (
	"archive/tar"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxZstdWindow admits what zstd --long=31 writes.
const maxZstdWindow = 1 << 31

// decompress returns r itself if magic is not that of compressed data.
func (f *File) decompress(r io.Reader, magic []byte) (io.Reader, error) {
	has := func(at int, s string) bool { return len(magic) > at && bytes.HasPrefix(magic[at:], []byte(s)) }
	var plain io.Reader
	var err error
	var kind string
	switch {
	case has(0, "\x1f\x8b\x08"):
		kind = "gzip"
		plain, err = gzip.NewReader(r)
	case has(0, "\x28\xb5\x2f\xfd"), has(1, "\x2a\x4d\x18") && magic[0]&0xf0 == 0x50: // the second is a skippable frame
		kind = "zstd" // With one thread the decoder starts no goroutine, and needs no closing.
		plain, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	case has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45\x38\x50\x90")):
		kind, plain = "bzip2", bzip2.NewReader(r)
	case has(0, "\xfd7zXZ\x00"):
		return nil, errors.New("is compressed with xz, which is not read: pipe it through xz -dc and give - as the graph")
	case has(0, "PK\x03\x04"):
		return nil, errors.New("is a zip archive or a workbook, which is not read: unpack it, or save it as CSV")
	default:
		return r, nil
	}
	if err != nil {
		return nil, damaged(kind, err)
	}
	f.Name, _ = SplitCompression(f.Name)
	return explained{plain, kind}, nil
}

// SplitCompression cuts a suffix such as .gz off a name.
func SplitCompression(name string) (rest, suffix string) {
	suffix = path.Ext(name)
	if slices.Contains([]string{".gz", ".tgz", ".zst", ".zstd", ".bz2"}, strings.ToLower(suffix)) {
		return strings.TrimSuffix(name, suffix), suffix
	}
	return name, ""
}

// explained says in its errors which layer failed.
type explained struct {
	from io.Reader
	kind string
}

func (e explained) Read(p []byte) (int, error) {
	n, err := e.from.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(e.kind, err)
	}
	return n, err
}

type damageError string

func (d damageError) Error() string { return string(d) }

func damaged(kind string, err error) error {
	if _, inner := errors.AsType[damageError](err); inner {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return damageError(fmt.Sprintf("is truncated: its %s data ends early", kind))
	}
	return damageError(fmt.Sprintf("its %s data is damaged: %v", kind, err))
}

func isTar(magic []byte) bool {
	const at = 257
	return len(magic) > at && (bytes.HasPrefix(magic[at:], []byte("ustar\x00")) || bytes.HasPrefix(magic[at:], []byte("ustar  \x00")))
}

// onlyMemberError reports that an archive must be opened again, for the one file that it turned out to hold.
type onlyMemberError string

func (o onlyMemberError) Error() string { return "holds only " + string(o) }

// enter finds the graph in a tar archive: the member asked for, SuiteSparse's NAME/NAME.mtx or KONECT's out.NAME.
func (f *File) enter(r io.Reader, member string) (io.Reader, error) {
	archive := tar.NewReader(r)
	var others []string
	for {
		entry, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, damaged("tar", err)
		}
		dir, name := path.Base(path.Dir(entry.Name)), path.Base(entry.Name)
		switch {
		case entry.Typeflag != tar.TypeReg, name[0] == '.', strings.HasPrefix(strings.ToUpper(name), "README"):
		case entry.Name == member, name == dir+".mtx", name == strings.TrimSuffix(f.Name, ".tar")+".mtx", strings.HasPrefix(name, "out."):
			f.Name = name
			return explained{io.MultiReader(archive, drain{r}), "tar"}, nil
		default:
			others = append(others, entry.Name)
		}
	}
	if len(others) == 1 && f.Size > 0 && member == "" {
		return nil, onlyMemberError(others[0])
	}
	const shown = 8
	return nil, fmt.Errorf("is an archive without a NAME/NAME.mtx or out.NAME: unpack it and name the graph among its %d files %q",
		len(others), others[:min(len(others), shown)])
}

// drain reads to the end and yields nothing, so that the checksum of an archive's compression is verified.
type drain struct{ from io.Reader }

func (d drain) Read([]byte) (int, error) {
	if _, err := io.Copy(io.Discard, d.from); err != nil {
		return 0, err
	}
	return 0, io.EOF
}
