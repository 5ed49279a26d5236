package output

import (
	"io"
	"path/filepath"

	"github.com/google/renameio/v2"
)

// A pendingFile takes the place of another only once it is complete.
type pendingFile interface {
	io.Writer
	// Name is its temporary name, or empty if it has none.
	Name() string
	CloseAtomicallyReplace() error
	Cleanup() error
}

// newPendingFile prefers a file without a name, which vanishes even if the process is killed outright.
func newPendingFile(path string) (pendingFile, error) {
	if unnamed := newUnnamedFile(path); unnamed != nil {
		return unnamed, nil
	}
	named, err := renameio.NewPendingFile(path,
		renameio.WithTempDir(filepath.Dir(path)), renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	if err != nil {
		return nil, err
	}
	return named, nil
}
