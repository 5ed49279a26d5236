package mpi

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// hydra is this rank's socket to MPICH's launcher.
type hydra int

func findHydra() (h hydra, found bool) {
	h = hydra(envInt("PMI_FD"))
	return h, isMPICH && h > 0 && os.Getenv("MPI_LOCALNRANKS") != ""
}

// abort makes the launcher end the job with a code. Once it has passed on a signal, it ignores the ranks' own codes
// and may report success.
func (h hydra) abort(code int) {
	go func() {
		// By the time of any reply, it has also read what this rank has printed.
		if h.ask("get_maxes") == nil {
			_ = h.ask(fmt.Sprint("abort exitcode=", code)) // the only answer is to be killed
		}
	}()
	time.Sleep(patience)
}

// ask sends a command in version 1 of the protocol PMI, and waits for the reply.
func (h hydra) ask(command string) error {
	_, err := unix.Write(int(h), []byte("cmd="+command+"\n"))
	var reply []byte
	for err == nil && !bytes.HasSuffix(reply, []byte("\n")) {
		var next [64]byte
		switch n, failed := unix.Read(int(h), next[:]); {
		case n > 0:
			reply = append(reply, next[:n]...)
		case failed == nil:
			err = unix.ECONNRESET
		case !errors.Is(failed, unix.EINTR):
			err = failed
		}
	}
	if err != nil {
		return fmt.Errorf("mpi: the launcher has not answered: %w", err)
	}
	return nil
}
