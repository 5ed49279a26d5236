package window_test

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

// oneWinnerABit has all ranks claim every bit of every part, one at a time and in runs.
func oneWinnerABit(t *testing.T, c *mpi.Comm, transport window.Transport) {
	const words = 32
	w := open[uint64](t, c, words, transport)
	var runs []window.Run
	for rank := range c.Size() {
		runs = append(runs, window.Run{Rank: rank, Len: 1}, window.Run{Rank: rank, Offset: 1, Len: words - 1})
	}
	won, old := make([]uint64, words*c.Size()), make([]uint64, words*c.Size())
	wins := []int64{0}
	for bit := range 64 {
		check(t, w.FetchAndOpRuns(runs, mpi.Or, slices.Repeat([]uint64{1 << bit}, len(old)), old))
		for i := range old {
			won[i] |= 1 << bit &^ old[i]
			wins[0] += int64(bits.OnesCount64(1 << bit &^ old[i]))
		}
	}
	check(t, w.Sync())
	check(t, mpi.Allreduce(c, mpi.Or, won))
	check(t, mpi.Allreduce(c, mpi.Sum, wins))
	if slices.Min(won) != 1<<64-1 || wins[0] != int64(64*len(won)) {
		t.Errorf("%d wins of %d bits; the word with the fewest has %x", wins[0], 64*len(won), slices.Min(won))
	}
}

// tickets has all ranks draw from one counter.
func tickets(t *testing.T, c *mpi.Comm, transport window.Transport) {
	const draws = 500
	w := open[int64](t, c, 1, transport)
	drawn := make([]int32, draws*c.Size())
	for range draws {
		ticket, err := w.FetchAndOp(0, 0, mpi.Sum, 1)
		check(t, err)
		drawn[ticket]++
	}
	check(t, mpi.Allreduce(c, mpi.Sum, drawn))
	if slices.Min(drawn) != 1 {
		t.Error("some ticket was drawn twice")
	}
}

// risingMaximum has all ranks offer the same numbers, across the top bit. Each raises the maximum once.
func risingMaximum(t *testing.T, c *mpi.Comm, transport window.Transport) {
	const offers = 200
	w := open[uint32](t, c, 1, transport)
	raised := make([]int32, offers)
	for i := range raised {
		offer := uint32(1<<31 - offers/2 + i)
		old, err := w.FetchAndOp(0, 0, mpi.Max, offer)
		check(t, err)
		if old < offer {
			raised[i]++
		}
	}
	check(t, mpi.Allreduce(c, mpi.Sum, raised))
	if slices.Min(raised) != 1 || slices.Max(raised) != 1 {
		t.Errorf("the offers raised the maximum %v times", raised)
	}
}

// neighbouringBytes has the ranks update different bytes of one word.
func neighbouringBytes(t *testing.T, c *mpi.Comm, transport window.Transport) {
	const rounds = 1000
	w := open[uint8](t, c, c.Size(), transport)
	for range rounds {
		check(t, w.Accumulate(0, c.Rank(), mpi.Sum, []uint8{1}))
	}
	check(t, w.Sync())
	if want := slices.Repeat([]uint8{rounds % 256}, c.Size()); c.Rank() == 0 && !slices.Equal(w.Local(), want) {
		t.Errorf("the bytes are %v, want %v", w.Local(), want)
	}
}

func TestDisjointCommunicatorsMakeWindowsAtOnce(t *testing.T) {
	mpitest.Run(t, []int{4}, func(t *testing.T, world *mpi.Comm) {
		color := world.Rank() % 2
		half, err := world.Split(color, 0)
		check(t, err)
		for round := range 60 {
			check(t, world.Barrier())
			w, err := window.New[int64](half, 100, transports[round%2])
			check(t, err)
			check(t, w.Accumulate(0, 7, mpi.Sum, []int64{int64(1 + color)}))
			check(t, w.Sync())
			check(t, world.Barrier())
			if want := int64(half.Size() * (1 + color)); half.Rank() == 0 && w.Local()[7] != want {
				t.Fatalf("round %d: the sum is %d, want %d", round, w.Local()[7], want)
			}
			check(t, w.Free())
		}
	})
}
