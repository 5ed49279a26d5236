package install_test

import (
	"os"
	"path/filepath"
	"testing"

	// This makes go test fetch what the importing module needs, and notice when it changes.
	_ "github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// The module starts from the checkout's requirements, so that it needs no network and shares the build cache.
func TestAnotherModuleImports(t *testing.T) {
	dir := copyImporter(t)
	source, err := filepath.Abs(checkout)
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOPROXY", "off")
	run(t, source, "cp", "go.mod", "go.sum", dir)
	run(t, dir, "go", "mod", "edit", "-module=importer", "-require="+module+"@v0.0.0", "-replace="+module+"="+source)
	checkImporter(t, dir)
}

func copyImporter(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/importer")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// checkImporter builds the importing module in dir, and runs it on two ranks.
func checkImporter(t *testing.T, dir string, buildFlags ...string) {
	t.Helper()
	run(t, dir, "go", append([]string{"build", "-buildvcs=false"}, buildFlags...)...)
	const want = "12 vertices in 6 levels; 100 bits claimed\n"
	if got := output(t, dir, mpitest.Command(t, 2, "./importer")); got != want {
		t.Errorf("the importing program prints %q, want %q", got, want)
	}
}
