package window_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

var transports = []window.Transport{window.Shared, window.MPI}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func refused(tb testing.TB, err error, cause string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		tb.Errorf("got the error %v, want one about %q", err, cause)
	}
}

func open[T mpi.Number](tb testing.TB, c *mpi.Comm, length int, transport window.Transport) *window.Window[T] {
	tb.Helper()
	w, err := window.New[T](c, length, transport)
	check(tb, err)
	tb.Cleanup(func() { check(tb, w.Free()) })
	return w
}

// One launch serves all the cases, because a launch costs more than they do. 0 ranks is no launcher.
func TestWindows(t *testing.T) {
	cases := []struct {
		name string
		test func(*testing.T, *mpi.Comm, window.Transport)
	}{
		{"uint8", sweep[uint8]}, {"int32", sweep[int32]}, {"uint32", sweep[uint32]},
		{"int64", sweep[int64]}, {"uint64", sweep[uint64]}, {"float64", sweep[float64]},
		{"uneven lengths", unevenLengths},
		{"runs", severalRuns},
		{"one winner a bit", oneWinnerABit},
		{"tickets", tickets},
		{"rising maximum", risingMaximum},
		{"neighbouring bytes", neighbouringBytes},
		{"phases", manyPhases},
		{"flag after flush", flagAfterFlush},
		{"awaiting a put", awaitingAPut},
		{"progress in another window's sync", progressDuringSync},
		{"out of range", outOfRange},
		{"after free", afterFree},
		{"counters", counters},
		{"no allocation", noAllocation},
	}
	mpitest.Run(t, []int{0, 2, 3}, func(t *testing.T, world *mpi.Comm) {
		for _, transport := range transports {
			for _, c := range cases {
				t.Run(transport.String()+"/"+c.name, func(t *testing.T) { c.test(t, world, transport) })
			}
		}
		t.Run("bad arguments", func(t *testing.T) { badArguments(t, world) })
	})
}

func next(c *mpi.Comm) int { return (c.Rank() + 1) % c.Size() }

func unevenLengths(t *testing.T, c *mpi.Comm, transport window.Transport) {
	for _, step := range []int{0, 5, 4099} {
		w := open[int32](t, c, step*c.Rank(), transport)
		if w.Transport() != transport || !slices.Equal(w.Local(), make([]int32, step*c.Rank())) {
			t.Errorf("a new window has the transport %v and holds %v", w.Transport(), w.Local())
		}
		check(t, w.Sync())
		if got := w.Len(next(c)); got != step*next(c) {
			t.Errorf("rank %d has %d elements, want %d", next(c), got, step*next(c))
		}
		check(t, w.Put(next(c), 0, slices.Repeat([]int32{-1}, step*next(c))))
		check(t, w.Sync())
		if slices.Contains(w.Local(), 0) {
			t.Errorf("a put of a whole part of %d left some of it zero", len(w.Local()))
		}
	}
}

func severalRuns(t *testing.T, c *mpi.Comm, transport window.Transport) {
	w := open[int64](t, c, 4*c.Size(), transport)
	var runs []window.Run
	var src []int64
	for rank := range c.Size() {
		at := 4 * c.Rank()
		runs = append(runs, window.Run{Rank: rank, Offset: at + 3, Len: 1}, window.Run{Rank: rank}, window.Run{Rank: rank, Offset: at, Len: 2})
		src = append(src, int64(10*rank+3), int64(10*rank), int64(10*rank+1))
	}
	check(t, w.PutRuns(runs, src))
	check(t, w.Sync())
	check(t, w.AccumulateRuns(runs, mpi.Sum, src))
	check(t, w.Sync())
	fetched, got := make([]int64, len(src)), make([]int64, len(src))
	check(t, w.FetchAndOpRuns(runs, mpi.Sum, src, fetched))
	check(t, w.Sync())
	check(t, w.GetRuns(runs, got))
	for i := range src {
		if fetched[i] != 2*src[i] || got[i] != 3*src[i] {
			t.Errorf("value %d: fetched %d and got %d, want twice and thrice %d", i, fetched[i], got[i], src[i])
		}
	}
	base := int64(30 * c.Rank())
	if want := slices.Repeat([]int64{base, base + 3, 0, base + 9}, c.Size()); !slices.Equal(w.Local(), want) {
		t.Errorf("the part is %v, want %v", w.Local(), want)
	}
	check(t, w.Sync())
}

// manyPhases fails if a rank ever leaves Sync early, or before the puts have landed.
func manyPhases(t *testing.T, c *mpi.Comm, transport window.Transport) {
	w := open[int64](t, c, 2*c.Size(), transport)
	for phase := range 300 {
		slots := phase % 2 * c.Size()
		for rank := range c.Size() {
			check(t, w.Put(rank, slots+c.Rank(), []int64{int64(phase)}))
		}
		check(t, w.Sync())
		if got := w.Local()[slots:][:c.Size()]; slices.Min(got) != int64(phase) || slices.Max(got) != int64(phase) {
			t.Fatalf("phase %d ended with %v", phase, got)
		}
	}
}

// awaitFlag waits, without a collective call, for element 0 of this rank's part to be set.
func awaitFlag(t *testing.T, c *mpi.Comm, w *window.Window[int64]) {
	t.Helper()
	for flag := int64(0); flag == 0; time.Sleep(10 * time.Microsecond) {
		var err error
		flag, err = w.FetchAndOp(c.Rank(), 0, mpi.Or, 0)
		check(t, err)
		c.Poll()
	}
}

func awaitingAPut(t *testing.T, c *mpi.Comm, transport window.Transport) {
	if !mpi.Linked().EagerPuts {
		t.Skip("this MPI may hold a put back until it is flushed")
	}
	w := open[uint8](t, c, 1, transport)
	check(t, w.Put(next(c), 0, []uint8{uint8(1 + next(c))}))
	check(t, w.FlushLocal())
	check(t, w.Await(func() bool { return w.Local()[0] != 0 }))
	if got := int(w.Local()[0]); got != 1+c.Rank() {
		t.Errorf("rank %d was sent %d", c.Rank(), got)
	}
	check(t, w.Sync())
}

func flagAfterFlush(t *testing.T, c *mpi.Comm, transport window.Transport) {
	data := slices.Repeat([]int64{7}, 1000)
	w := open[int64](t, c, 1+len(data), transport)
	check(t, w.Put(next(c), 1, data))
	check(t, w.Flush())
	check(t, w.Accumulate(next(c), 0, mpi.Or, []int64{1}))
	check(t, w.Flush())
	awaitFlag(t, c, w)
	got := make([]int64, len(data))
	check(t, w.Get(c.Rank(), 1, got))
	if !slices.Equal(got, data) {
		t.Error("the flag arrived before the data that was flushed ahead of it")
	}
	check(t, w.Sync())
}

// progressDuringSync hangs if a rank that waits in Sync does not serve MPI.
func progressDuringSync(t *testing.T, c *mpi.Comm, transport window.Transport) {
	waiting, served := open[int64](t, c, 1, transport), open[int64](t, c, 1, window.MPI)
	for i := int64(0); i < 20 && c.Rank() == 0; i++ {
		old, err := served.FetchAndOp(next(c), 0, mpi.Sum, 1)
		if err != nil || old != i {
			t.Errorf("fetch %d gave %d, %v", i, old, err)
		}
	}
	check(t, waiting.Sync())
}

func outOfRange(t *testing.T, c *mpi.Comm, transport window.Transport) {
	w := open[int64](t, c, 4, transport)
	good := window.Run{Rank: next(c), Len: 1}
	for cause, runs := range map[string][]window.Run{
		"no rank": {{Rank: -1, Len: 2}, {Rank: c.Size(), Len: 2}},
		"out of range": {
			{Offset: 3, Len: 2}, {Offset: -1, Len: 2}, {Offset: 5}, {Len: -1},
			{Offset: math.MaxInt, Len: 2}, {Offset: 2, Len: math.MaxInt},
		},
		"its buffer has": {{Len: 1}, {Len: 3}},
	} {
		for _, bad := range runs {
			both, data := []window.Run{good, bad}, []int64{1, 2, 3}
			refused(t, w.PutRuns(both, data), cause)
			refused(t, w.GetRuns(both, data), cause)
			refused(t, w.AccumulateRuns(both, mpi.Sum, data), cause)
			refused(t, w.FetchAndOpRuns(both, mpi.Sum, data, make([]int64, 3)), cause)
		}
	}
	one := []int64{1}
	refused(t, w.FetchAndOpRuns([]window.Run{good}, mpi.Sum, one, nil), "room for 0")
	refused(t, w.FetchAndOpRuns([]window.Run{good}, mpi.Sum, one, one), "overlap")
	refused(t, w.Accumulate(0, 0, mpi.Op(99), one), "unknown operation")
	refused(t, open[float64](t, c, 1, transport).Accumulate(0, 0, mpi.Or, []float64{1}), "floating-point")
	check(t, w.Sync())
	if slices.Max(w.Local()) != 0 || w.Counters() != (window.Counters{}) {
		t.Errorf("refused calls left %v and the counters %+v", w.Local(), w.Counters())
	}
}

func afterFree(t *testing.T, c *mpi.Comm, transport window.Transport) {
	w := open[int64](t, c, 4, transport)
	one := []int64{1}
	check(t, w.Put(next(c), 0, one)) // still under way
	check(t, w.Free())
	check(t, c.Barrier()) // the memory is gone now
	_, err := w.FetchAndOp(0, 0, mpi.Sum, 1)
	for _, err := range []error{
		err, w.Put(0, 0, one), w.Get(0, 0, one), w.Accumulate(0, 0, mpi.Sum, one), w.Flush(), w.Sync(),
		w.FlushLocal(), w.Await(func() bool { return true }),
	} {
		refused(t, err, "freed")
	}
	if w.Local() != nil || w.Len(0) != 0 {
		t.Error("a freed window still has memory")
	}
}

func counters(t *testing.T, c *mpi.Comm, transport window.Transport) {
	w := open[int32](t, c, 20, transport)
	before := c.Traffic()
	check(t, w.Put(c.Rank(), 19, make([]int32, 1)))
	check(t, w.Put(next(c), 0, make([]int32, 3)))
	check(t, w.Put(next(c), 0, nil))
	check(t, w.Get(next(c), 3, make([]int32, 5)))
	check(t, w.Accumulate(next(c), 8, mpi.Or, make([]int32, 7)))
	_, err := w.FetchAndOp(next(c), 15, mpi.Or, 1)
	check(t, err)
	check(t, w.Sync())

	want := window.Counters{Puts: 2, Gets: 1, Accumulates: 1, FetchAndOps: 1, Bytes: 4 * 18}
	if transport == window.MPI {
		want.MPICalls = 5
	}
	if w.Counters() != want {
		t.Errorf("the counters are %+v, want %+v", w.Counters(), want)
	}
	if c.Size() > 1 {
		before.Bytes += 4 * 17
		before.Messages += 4
	}
	if c.Traffic() != before {
		t.Errorf("the traffic is %+v, want %+v", c.Traffic(), before)
	}
}

func noAllocation(t *testing.T, c *mpi.Comm, transport window.Transport) {
	w := open[uint64](t, c, 12, transport)
	allocations := testing.AllocsPerRun(20, func() {
		var buffer [4]uint64
		check(t, w.Put(next(c), 0, buffer[:]))
		check(t, w.Get(next(c), 4, buffer[:]))
		check(t, w.Accumulate(next(c), 8, mpi.Or, buffer[:]))
		_, err := w.FetchAndOp(next(c), 8, mpi.Or, 1)
		check(t, err)
		check(t, w.Flush())
		check(t, w.Sync())
	})
	if allocations > 0 {
		t.Errorf("%v allocations a round", allocations)
	}
}

// badArguments on one rank must fail all ranks, and leave them able to go on.
func badArguments(t *testing.T, c *mpi.Comm) {
	t.Helper()
	onLast := func(bad, good int) int {
		if c.Rank() == c.Size()-1 {
			return bad
		}
		return good
	}
	_, err := window.New[int64](c, onLast(-1, 1), window.Auto)
	refused(t, err, "-1 elements")
	_, err = window.New[int64](c, onLast(math.MaxInt, 1), window.Auto)
	refused(t, err, "elements")
	_, err = window.New[int64](c, onLast(1<<41, 1), window.MPI)
	refused(t, err, "16 TiB")
	_, err = window.New[int64](c, 1, window.Transport(onLast(9, 0)))
	refused(t, err, "Transport(9)")
	if c.Size() > 1 {
		_, err = window.New[int64](c, 1, window.Transport(onLast(int(window.MPI), 0)))
		refused(t, err, "the same")
	}
	if got := open[int64](t, c, 1, window.Auto).Transport(); got != window.Shared {
		t.Errorf("on one node auto chose %v", got)
	}
}

func TestParseTransport(t *testing.T) {
	for _, want := range []window.Transport{window.Auto, window.Shared, window.MPI} {
		if got, err := window.ParseTransport(want.String()); got != want || err != nil {
			t.Errorf("%v was read as %v, %v", want, got, err)
		}
	}
	_, err := window.ParseTransport("tcp")
	refused(t, err, "auto, shared, mpi")
}
