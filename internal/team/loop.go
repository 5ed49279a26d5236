package team

import "sync/atomic"

// loop is the state of a call of For or Split.
type loop struct {
	stretches []stretch
	grain     int
	body      func(thread, lo, hi int)
}

// stretch is a part of a loop's range, of which threads take a grain at a time.
type stretch struct {
	next atomic.Int64
	end  int
	_    [112]byte // keeps the threads off each other's cache lines
}

// For covers [0, n) with calls of body on ranges of at most grain, handed in order to whichever thread is free.
func (t *Team) For(n, grain int, body func(thread, lo, hi int)) { t.cover(n, grain, 1, body) }

// Split is For with an even stretch of the range for each thread, so that it finds in its cache what the last call
// left there. A thread that has finished its own helps with the others'.
func (t *Team) Split(n, grain int, body func(thread, lo, hi int)) { t.cover(n, grain, t.size, body) }

func (t *Team) cover(n, grain, stretches int, body func(thread, lo, hi int)) {
	if t.size == 1 || n <= grain {
		for lo := 0; lo < n; lo += grain {
			body(0, lo, min(lo+grain, n))
		}
		return
	}
	l, grains := &t.loop, (n+grain-1)/grain
	l.stretches, l.grain, l.body = l.stretches[:stretches], grain, body
	for i := range l.stretches {
		l.stretches[i].next.Store(int64(grains * i / stretches * grain))
		l.stretches[i].end = min(grains*(i+1)/stretches*grain, n)
	}
	t.Run(t.loopStep)
	l.body = nil
}

func (l *loop) run(thread int) {
	for i := range l.stretches {
		s := &l.stretches[(thread+i)%len(l.stretches)]
		for {
			lo := int(s.next.Add(int64(l.grain))) - l.grain
			if lo >= s.end {
				break
			}
			l.body(thread, lo, min(lo+l.grain, s.end))
		}
	}
}
