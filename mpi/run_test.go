package mpi

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A launcher ends the other ranks as soon as one has exited with the job's error.
func TestASignalAfterTheErrorAddsNoSecondMessage(t *testing.T) {
	const childVariable = "BFS_RMA_TEST_LATE_SIGNAL"
	if os.Getenv(childVariable) != "" {
		_ = run(func(*Comm) error { return errors.New("bad input") }, func(err error) {
			fmt.Println(err)
			_ = syscall.Kill(os.Getpid(), syscall.SIGTERM)
			time.Sleep(10 * time.Second) // the signal ends it
		})
		return
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), childVariable+"=1", "UCX_NET_DEVICES=lo")
	output, err := child.CombinedOutput()
	if text := string(output); err == nil || !strings.Contains(text, "bad input") || strings.Contains(text, "stopped by a signal") {
		t.Errorf("the job ended with %v and printed %q, want a failure with its first error alone", err, text)
	}
}

// UCX warns on standard output of an option whose transport is not in use, which would spoil a program's results.
func TestOurSettingsPrintNothing(t *testing.T) {
	const childVariable = "BFS_RMA_TEST_QUIET"
	if os.Getenv(childVariable) != "" {
		if err := Run(func(*Comm) error { return nil }); err != nil {
			t.Fatal(err)
		}
		return
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), childVariable+"=1", "UCX_TLS=self,sm")
	if output, err := child.Output(); err != nil || strings.Contains(string(output), "UCX") {
		t.Errorf("the job ended with %v and printed %q", err, output)
	}
}
