package mpi

// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/process"
)

const (
	// patience is how long a failed rank waits for the others to end too. More
	// gives slow ranks a chance of an orderly end; less reports a failure sooner.
	patience = 2 * time.Second
	// election is how long failed ranks listen for each other. It must cover a message's latency.
	election = 250 * time.Millisecond
	// deference is how long a rank leaves it to another to speak and end the job.
	deference = 3 * time.Second
)

// What any goroutine may know of the job.
var (
	worldRank atomic.Int64
	onOneNode atomic.Bool
)

var (
	errTimedOut  = errors.New("timed out")
	errSignalled = errors.New("stopped by a signal")
)

var cleanups struct {
	sync.Mutex
	registered map[*func()]struct{}
}

// OnAbort registers cleanup to be called if the job is ended by a signal, a
// time limit or the failure of some ranks, none of which runs deferred calls.
// It is the place to remove an unfinished file. cleanup runs on any goroutine
// and must not call this package. cancel takes it back. Any goroutine may call both.
//
// A rank that its launcher kills outright cannot clean up, so register a shared
// file on every rank.
func OnAbort(cleanup func()) (cancel func()) {
	cleanups.Lock()
	defer cleanups.Unlock()
	if cleanups.registered == nil {
		cleanups.registered = map[*func()]struct{}{}
	}
	cleanups.registered[&cleanup] = struct{}{}
	return func() {
		cleanups.Lock()
		defer cleanups.Unlock()
		delete(cleanups.registered, &cleanup)
	}
}

func complain(err error) {
	fmt.Fprintf(os.Stderr, "%s: %v\n", filepath.Base(os.Args[0]), err)
}

// abort ends this process without finalising MPI, which makes the launcher end
// the others. Unlike MPI_Abort, that works from any thread and with the network
// down. If it is not this rank's turn to speak, it first waits to be ended.
func abort(err error, speak bool) {
	cleanups.Lock() // for good: nothing may start a file after this
	for cleanup := range cleanups.registered {
		(*cleanup)()
	}
	if !speak {
		time.Sleep(deference)
	}
	complain(err)
	if errors.Is(err, errTimedOut) && !onOneNode.Load() {
		process.EndLauncherSoon()
	}
	if launcher, ok := findHydra(); ok && errors.Is(err, errSignalled) {
		launcher.abort(fault.Code(err))
	}
	os.Exit(fault.Code(err))
}

// conclude waits for body to end on all ranks and agrees on the outcome. It
// ends the job instead if this rank has failed and the others do not come.
func (j *job) conclude(err error) error {
	end := Request{job: j}
	if failed := callEnd.end(C.rma_ibarrier(j.control.handle, &end.handle)); failed != nil {
		abort(failed, true)
	}
	for deadline := time.Now().Add(patience); err != nil && end.active(); {
		if _, failed := end.Test(); failed != nil || time.Now().After(deadline) {
			abort(err, j.elected())
		}
		time.Sleep(100 * time.Microsecond)
	}
	if end.active() {
		var done, source, bytes C.int
		callEnd.begin()
		if failed := callEnd.end(C.rma_complete(end.handle, 1, &done, &source, &bytes)); failed != nil {
			abort(failed, true)
		}
	}
	return j.control.Agree(err)
}

// elected reports whether this rank is the one, of those that have failed, to
// say so: the first to give up, and of several at once the lowest.
func (j *job) elected() bool {
	c := j.control
	if j.probe() >= 0 {
		return false
	}
	heard := make([]Request, c.size)
	for rank := range c.size {
		// A rank that cannot be reached costs a second message at worst.
		if rank < c.rank {
			_ = c.Irecv(&heard[rank], rank, 0, nil)
		}
		if rank != c.rank {
			_ = c.Isend(new(Request), rank, 0, nil)
		}
	}
	for deadline := time.Now().Add(election); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		j.probe()
		for rank := range c.rank {
			if done, _ := heard[rank].Test(); done {
				return false
			}
		}
	}
	return true
}

// watchSignals ends the job on SIGINT, SIGTERM or SIGHUP, until stop is called.
func watchSignals() (stop func()) {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	go func() {
		if s, ok := (<-signals).(syscall.Signal); ok {
			abort(fault.WithCode(128+int(s), fmt.Errorf("%w (%v)", errSignalled, s)), worldRank.Load() == 0)
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}

var (
	timeout  atomic.Int64
	watchdog sync.Once
)

// SetTimeout ends the job, saying what it was waiting for, when a single wait
// inside MPI lasts longer than limit. A wait for a rank that is still computing
// counts too. Zero, the default, is no limit. Any goroutine may call it; called
// before [Run], it covers the start of MPI. Across hosts, a launcher that has
// not ended four seconds later is ended too.
func SetTimeout(limit time.Duration) {
	timeout.Store(int64(limit))
	current.Store(0)
	watched.Store(limit > 0)
	if limit > 0 {
		watchdog.Do(func() { go watch() })
	}
}

func watch() {
	seen, since := current.Load(), time.Now()
	for range time.Tick(100 * time.Millisecond) {
		now, limit := current.Load(), time.Duration(timeout.Load())
		if now != seen || call(now) == noCall || limit <= 0 {
			seen, since = now, time.Now()
		} else if time.Since(since) > limit {
			rank := worldRank.Load()
			abort(fmt.Errorf("%w: rank %d waited more than %v for %s", errTimedOut, rank, limit, callNames[call(now)]), rank == 0)
		}
	}
}
