package faults_test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/process"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/test/internal/jobs"
)

// A machine is where one job runs: with the privilege, a mount namespace with its own shared memory and disk.
type machine struct {
	t      *testing.T
	disk   string // the directory for output, as the job knows it
	holder int    // a process that keeps the namespace alive, or 0 if there is none
	lack   error  // why there is none
}

// ample is a size that no test fills, so that it can do without the privilege.
const ample = "1g"

// newMachine takes sizes such as "64m". It runs the test in parallel.
func newMachine(t *testing.T, sharedMemory, disk string) *machine {
	t.Helper()
	t.Parallel()
	m := &machine{t: t, disk: t.TempDir()}
	holder := exec.CommandContext(t.Context(), "unshare", "--mount", "sh", "-ec",
		`mount -t tmpfs -o "size=$1" tmpfs "$2"; mount -t tmpfs -o "size=$3" tmpfs "$4"; echo; read -r _`,
		"sh", sharedMemory, process.SharedMemoryDir, disk, m.disk)
	_, err := holder.StdinPipe()
	ready, other := holder.StdoutPipe()
	if m.lack = errors.Join(err, other, holder.Start()); m.lack == nil {
		t.Cleanup(func() { _ = holder.Wait() }) // it is killed
		if _, m.lack = bufio.NewReader(ready).ReadByte(); m.lack == nil {
			m.holder = holder.Process.Pid
		}
	}
	if m.holder == 0 && (sharedMemory != ample || disk != ample) {
		t.Skipf("needs the privilege to mount a small file system: %v", m.lack)
	}
	return m
}

// start runs a program of [jobs.Program] on two ranks.
func (m *machine) start(name string, args ...string) *jobs.Job {
	m.t.Helper()
	program := jobs.Program(m.t, name, args...)
	cmd := mpitest.Command(m.t, 2, program[0], program[1:]...)
	// As for a user, Open MPI's launcher gives the ranks a second between SIGTERM and SIGKILL.
	cmd.Env = append(cmd.Env, "OMPI_MCA_odls_base_sigkill_timeout=1")
	if m.holder != 0 {
		cmd.Args = append([]string{"nsenter", "--mount", "--target", strconv.Itoa(m.holder)}, cmd.Args...)
		cmd.Path, cmd.Err = exec.LookPath("nsenter")
	}
	return jobs.Start(m.t, cmd)
}

// outside is the path by which the test reaches one of the job's.
func (m *machine) outside(path string) string {
	if m.holder == 0 {
		return path
	}
	return filepath.Join(fmt.Sprintf("/proc/%d/root", m.holder), path)
}

// earlierResult makes a file that a failed job must leave as it is, and returns its path.
func (m *machine) earlierResult() string {
	m.t.Helper()
	path := filepath.Join(m.disk, resultName)
	if err := os.WriteFile(m.outside(path), []byte(earlierText), 0o600); err != nil {
		m.t.Fatal(err)
	}
	return path
}

const resultName, earlierText = "result.tsv", "an earlier result\n"

// wantNothingLeft looks for shared segments, and for any change to the disk.
func (m *machine) wantNothingLeft() {
	m.t.Helper()
	files, err := os.ReadDir(m.outside(m.disk))
	if err != nil {
		m.t.Fatal(err)
	}
	for _, file := range files {
		if text, _ := os.ReadFile(m.outside(filepath.Join(m.disk, file.Name()))); file.Name() != resultName || string(text) != earlierText {
			m.t.Errorf("the job has left %d bytes in %s", len(text), file.Name())
		}
	}
	if m.holder == 0 {
		m.t.Logf("skipped the search for shared segments, which needs the privilege to mount: %v", m.lack)
	} else if segments, err := os.ReadDir(m.outside(process.SharedMemoryDir)); len(segments) > 0 || err != nil {
		m.t.Errorf("the job has left the shared segments %v (%v)", segments, err)
	}
}
