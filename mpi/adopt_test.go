package mpi_test

import (
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

func TestAdopt(t *testing.T) {
	program := filepath.Join(t.TempDir(), "adopt")
	build := exec.Command("go", "build", "-o", program)
	info, _ := debug.ReadBuildInfo()
	for _, setting := range info.Settings {
		if setting.Key == "-tags" || setting.Key == "-race" {
			build.Args = append(build.Args, setting.Key+"="+setting.Value)
		}
	}
	build.Dir = "testdata/adopt"
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	output, err := mpitest.Command(t, 2, program).CombinedOutput()
	if err != nil {
		t.Errorf("the job failed: %v", err)
	}
	for _, want := range []string{
		"process 1 has the sum 42", "needs MPI to be initialised", "not the Fortran handle", "use Adopt", "has been freed",
	} {
		if !strings.Contains(string(output), want) {
			t.Errorf("%q is missing from:\n%s", want, output)
		}
	}
}
