package output

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

type unnamedFile struct {
	*os.File
	path string
}

// newUnnamedFile returns nil where it cannot make one, as on NFS.
func newUnnamedFile(path string) pendingFile {
	file, err := os.OpenFile(filepath.Dir(path), os.O_WRONLY|unix.O_TMPFILE, 0o666)
	if err != nil {
		return nil
	}
	f := &unnamedFile{file, path}
	old, err := os.Stat(path)
	if err == nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if _, noProc := os.Stat(f.link()); noProc != nil || err != nil && !errors.Is(err, fs.ErrNotExist) {
		_ = file.Close() // It is empty.
		return nil
	}
	return f
}

func (f *unnamedFile) link() string   { return fmt.Sprintf("/proc/self/fd/%d", f.Fd()) }
func (f *unnamedFile) Name() string   { return "" }
func (f *unnamedFile) Cleanup() error { return f.Close() }

// CloseAtomicallyReplace goes by way of a temporary name, because a link cannot replace a file.
func (f *unnamedFile) CloseAtomicallyReplace() error {
	if err := f.Sync(); err != nil {
		return err
	}
	temporary := filepath.Join(filepath.Dir(f.path), "."+rand.Text())
	if err := unix.Linkat(unix.AT_FDCWD, f.link(), unix.AT_FDCWD, temporary, unix.AT_SYMLINK_FOLLOW); err != nil {
		return err
	}
	err := f.Close()
	if err == nil {
		err = os.Rename(temporary, f.path)
	}
	if err != nil {
		_ = os.Remove(temporary) // The error that led here says more.
	}
	return err
}
