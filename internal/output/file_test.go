package output_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/internal/output"
)

// oldFile is alone in its directory.
func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "old.tsv")
	graphtest.Must(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func writeNew(to io.Writer) error {
	_, err := io.WriteString(to, "new")
	return err
}

func TestFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	path, failure := oldFile(t), errors.New("failure")
	err := output.WriteFile(path, nil, func(to io.Writer) error {
		_, err := to.Write(make([]byte, 1<<20))
		if content(t, path) != "old" {
			t.Error("an unfinished file shows")
		}
		return errors.Join(err, failure)
	})
	entries, _ := os.ReadDir(filepath.Dir(path))
	if !errors.Is(err, failure) || content(t, path) != "old" || len(entries) != 1 {
		t.Errorf("got the error %v and the files %v", err, entries)
	}
}

func TestReplacingKeepsLinkAndPermissions(t *testing.T) {
	path := oldFile(t)
	graphtest.Must(t, os.Symlink("old.tsv", path+".link"))
	graphtest.Must(t, output.WriteFile(path+".link", nil, writeNew))
	info, err := os.Stat(path)
	graphtest.Must(t, err)
	if got := content(t, path); got != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the file holds %q and has the mode %v", got, info.Mode())
	}
}

func TestInputIsNeverOverwritten(t *testing.T) {
	path := oldFile(t)
	graphtest.Must(t, errors.Join(os.Symlink(path, path+".soft"), os.Link(path, path+".hard")))
	for _, alias := range []string{path, path + ".soft", path + ".hard", filepath.Dir(path) + "/./old.tsv"} {
		graphtest.WantBadInput(t, output.WriteFile(alias, []string{"other", path}, writeNew), "never overwritten")
		graphtest.WantBadInput(t, output.WriteFile(path, []string{alias}, writeNew), "never overwritten")
	}
	if got := content(t, path); got != "old" {
		t.Errorf("the input is now %q", got)
	}
}

func TestPathsThatCannotBeWritten(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{
		dir: "directory", dir + "/new/": "not the name of a file", dir + "/absent/x": "no such file", dir + "/x.bz2": "use .gz",
	} {
		graphtest.WantBadInput(t, output.WriteFile(path, nil, writeNew), path, want)
	}
}

func TestFullDeviceIsAnError(t *testing.T) {
	const full = "/dev/full"
	if _, err := os.Stat(full); err != nil {
		t.Skip(err)
	}
	if err := output.WriteFile(full, nil, writeNew); err == nil || !strings.Contains(err.Error(), "no space left") {
		t.Errorf("got the error %v", err)
	}
}
