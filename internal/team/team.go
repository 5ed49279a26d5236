// Package team runs short parallel steps on a fixed set of goroutines.
//
// A step of a search can be over in microseconds, which is about what it costs to wake a goroutine.
// So the workers spin for a while after each step, and only then go to sleep.
package team

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// spinTime trades the CPU that an idle worker burns against the chance that the next step must wake it.
	spinTime = 5 * time.Millisecond
	// holdTime is how long a spinning goroutine keeps out of Go's scheduler. A yield there wakes other threads, and
	// parks the one that MPI is locked to, for longer than most steps take.
	holdTime = 500 * time.Microsecond
	// spinsPerYield is how often a spinning goroutine looks at the clock and offers its CPU.
	spinsPerYield = 4096
)

// Team is the calling goroutine, which is thread 0, and its workers. One goroutine uses it at a time.
type Team struct {
	size     int
	step     func(thread int) // nil tells the workers to end
	started  atomic.Uint64    // steps so far
	finished atomic.Uint64    // steps so far, by all workers together
	crowded  bool             // Go runs fewer goroutines at once than the team has
	failure  atomic.Pointer[string]
	wake     *sync.Cond

	loop     loop
	loopStep func(thread int)
}

// New starts a team of the given number of threads, at least one.
func New(threads int) *Team {
	t := &Team{size: max(threads, 1), crowded: threads > runtime.GOMAXPROCS(0), wake: sync.NewCond(new(sync.Mutex))}
	t.loop.stretches, t.loopStep = make([]stretch, t.size), t.loop.run
	for thread := 1; thread < t.size; thread++ {
		go t.work(thread)
	}
	return t
}

// Size is the number of threads.
func (t *Team) Size() int { return t.size }

// Run calls step once on each thread and waits for all. A worker's panic is raised again in the caller.
func (t *Team) Run(step func(thread int)) {
	if t.size == 1 {
		step(0)
		return
	}
	t.start(step)
	step(0)
	for !t.spinUntil(&t.finished, t.started.Load()*uint64(t.size-1)) {
		runtime.Gosched()
	}
	if failure := t.failure.Swap(nil); failure != nil {
		panic(*failure)
	}
}

// Close ends the workers. After it the team has one thread.
func (t *Team) Close() {
	if t.size > 1 && t.finished.Load() == t.started.Load()*uint64(t.size-1) {
		t.start(nil)
	}
	t.size = 1
}

func (t *Team) start(step func(thread int)) {
	t.step = step
	t.wake.L.Lock()
	t.started.Add(1)
	t.wake.L.Unlock()
	t.wake.Broadcast()
}

func (t *Team) work(thread int) {
	for done := uint64(0); ; done++ {
		t.awaitStepAfter(done)
		if t.step == nil {
			return
		}
		t.runStep(thread)
	}
}

func (t *Team) runStep(thread int) {
	defer func() {
		if cause := recover(); cause != nil {
			failure := fmt.Sprintf("%v\n\nthread %d:\n%s", cause, thread, debug.Stack())
			t.failure.Store(&failure)
		}
		t.finished.Add(1)
	}()
	t.step(thread)
}

func (t *Team) awaitStepAfter(done uint64) {
	for range spinTime / holdTime {
		if t.spinUntil(&t.started, done+1) {
			return
		}
		runtime.Gosched()
	}
	t.wake.L.Lock()
	for t.started.Load() == done {
		t.wake.Wait()
	}
	t.wake.L.Unlock()
}

// spinUntil reports whether a counter reaches a value within holdTime.
func (t *Team) spinUntil(counter *atomic.Uint64, value uint64) bool {
	for since := time.Now(); time.Since(since) < holdTime; {
		for range spinsPerYield {
			if counter.Load() >= value {
				return true
			}
		}
		if yieldCPU(); t.crowded {
			runtime.Gosched()
		}
	}
	return false
}
