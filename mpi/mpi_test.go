package mpi_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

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

func same[T comparable](tb testing.TB, what string, got, want []T) {
	tb.Helper()
	if !slices.Equal(got, want) {
		tb.Errorf("%s gave %v, want %v", what, got, want)
	}
}

// One launch serves all the cases, because a launch costs more than they do. 0 ranks is no launcher.
func TestWorld(t *testing.T) {
	type testCase struct {
		name string
		test func(*testing.T, *mpi.Comm)
	}
	transfers := []testCase{
		{"uint8", collectives[uint8]}, {"int32", collectives[int32]}, {"uint32", collectives[uint32]},
		{"int64", collectives[int64]}, {"uint64", collectives[uint64]}, {"float64", collectives[float64]},
		{"window", rawWindow},
	}
	others := []testCase{
		{"messages", messages}, {"agree", agree}, {"split", split}, {"traffic", traffic}, {"misuse", misuse},
		{"surroundings", surroundings},
	}
	mpitest.Run(t, []int{0, 2, 3}, func(t *testing.T, world *mpi.Comm) {
		for _, c := range transfers {
			t.Run(c.name, func(t *testing.T) { c.test(t, world) })
			t.Run(c.name+" in pieces", func(t *testing.T) {
				mpi.LowerLimit(t, 56)
				c.test(t, world)
			})
		}
		for _, c := range others {
			t.Run(c.name, func(t *testing.T) { c.test(t, world) })
		}
	})
}

// rawWindow uses MPI's operations on both kinds of memory.
func rawWindow(t *testing.T, c *mpi.Comm) {
	const n = 100
	next := (c.Rank() + 1) % c.Size()
	spans := []mpi.Span{{Rank: next, Len: 30}, {Rank: next, Offset: 30, Len: n - 30}}
	for _, sharing := range []mpi.Sharing{mpi.MustShare, mpi.NeverShare} {
		w, err := mpi.NewWin[int64](c, n, sharing)
		check(t, err)
		data, got := block[int64](next, 0, n), make([]int64, n)
		check(t, errors.Join(w.Put(spans, data), w.Sync()))
		same(t, "put", w.Part(c.Rank()), block[int64](c.Rank(), 0, n))
		check(t, errors.Join(w.Sync(), w.Get(spans, got), w.Sync()))
		same(t, "get", got, data)
		check(t, errors.Join(w.Accumulate(spans, mpi.Xor, data), w.Sync()))
		check(t, errors.Join(w.GetAccumulate(spans, mpi.Or, data, got), w.Sync()))
		same(t, "accumulate", got, make([]int64, n))
		same(t, "get-accumulate", w.Part(c.Rank()), block[int64](c.Rank(), 0, n))
		if w.Shared() {
			same(t, "the neighbour's memory", w.Part(next), data)
		}
		check(t, w.Free())
	}
}

func messages(t *testing.T, c *mpi.Comm) {
	next, previous := (c.Rank()+1)%c.Size(), (c.Rank()+c.Size()-1)%c.Size()
	var send, receive mpi.Request
	into := make([]byte, 1<<17)
	for _, n := range []int{0, 5, len(into)} {
		check(t, c.Irecv(&receive, mpi.AnySource, 3, into))
		refused(t, c.Irecv(&receive, mpi.AnySource, 3, into), "still in use")
		check(t, c.Isend(&send, next, 3, block[byte](c.Rank(), 0, n)))
		for done := false; !done; {
			var err error
			done, err = send.Test()
			check(t, err)
		}
		check(t, receive.Wait())
		if rank, bytes := receive.Received(); rank != previous || !slices.Equal(into[:bytes], block[byte](previous, 0, n)) {
			t.Errorf("got %d bytes from rank %d, want %d others from rank %d", bytes, rank, n, previous)
		}
	}
	check(t, c.Irecv(&receive, previous, 4, into))
	check(t, receive.Cancel())
	if done, err := receive.Test(); !done || err != nil {
		t.Error("a cancelled request is active")
	}
}

func agree(t *testing.T, c *mpi.Comm) {
	check(t, c.Agree(nil))
	first := c.Size() / 2
	var mine error
	if c.Rank() >= first {
		mine = fault.Inputf("rank %d: %w", c.Rank(), fs.ErrNotExist)
	}
	err := c.Agree(mine)
	refused(t, err, fmt.Sprintf("rank %d: file does not exist", first))
	if fault.Code(err) != fault.BadInput || c.Rank() == first && !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the agreed error has lost its code, %d, or its cause", fault.Code(err))
	}
}

func split(t *testing.T, c *mpi.Comm) {
	// More communicators than MPICH has room for, unless each is really released.
	rounds := 3
	if c.Size() == 1 {
		rounds = 2100
	}
	var want []int64
	for rank := c.Size() - 1; rank >= 0; rank-- {
		if rank%2 == c.Rank()%2 {
			want = append(want, int64(rank))
		}
	}
	for range rounds {
		part, err := c.Split(c.Rank()%2, -c.Rank())
		check(t, err)
		got := make([]int64, part.Size())
		check(t, mpi.Allgather(part, []int64{int64(c.Rank())}, got))
		same(t, "split", got, want)
		check(t, errors.Join(part.Free(), part.Free()))
		refused(t, part.Barrier(), "freed")
	}
	_, err := c.Split(c.Rank()-1, 0)
	refused(t, err, "color -1")
}

func traffic(t *testing.T, c *mpi.Comm) {
	before, beforeByRank := c.Traffic(), c.TrafficByRank(nil)
	check(t, mpi.Allgather(c, make([]int32, 5), make([]int32, 5*c.Size())))
	check(t, mpi.Alltoall(c, make([]int64, c.Size()), make([]int64, c.Size())))
	peers := int64(c.Size() - 1)
	if want := (mpi.Traffic{Bytes: before.Bytes + 28*peers, Messages: before.Messages + 2*peers}); c.Traffic() != want {
		t.Errorf("the traffic is %+v, want %+v", c.Traffic(), want)
	}
	for rank := range beforeByRank {
		if rank != c.Rank() {
			beforeByRank[rank] += 28
		}
	}
	same(t, "the traffic by rank", c.TrafficByRank(nil), beforeByRank)
}

func misuse(t *testing.T, c *mpi.Comm) {
	each, counts := make([]int64, c.Size()), slices.Repeat([]int{2}, c.Size())
	var r mpi.Request
	refused(t, mpi.Allreduce(c, mpi.Replace, each), "not a reduction")
	refused(t, mpi.Allreduce(c, mpi.Xor, []float64{1}), "floating-point")
	refused(t, mpi.Bcast(c, c.Size(), each), "no rank")
	refused(t, mpi.Allgather(c, []int64{1, 2}, each), "into a buffer")
	refused(t, mpi.Allgatherv(c, []int64{1, 2}, each, counts), "does not fit")
	refused(t, mpi.Alltoall(c, each, each), "overlap")
	refused(t, mpi.Alltoallv(c, each, nil, each, counts), "0 counts")
	refused(t, c.Isend(&r, -1, 0, nil), "no rank")
	refused(t, c.Isend(&r, 0, -1, nil), "tag")
	refused(t, c.Free(), "freed by Run")
	refused(t, mpi.Run(nil), "only once")
	mpi.LowerLimit(t, 8)
	refused(t, c.Isend(&r, 0, 0, make([]byte, 9)), "above the limit")
}

func surroundings(t *testing.T, c *mpi.Comm) {
	host, err := os.Hostname()
	check(t, err)
	if c.Host(c.Size()-1) != host || !c.OneNode() {
		t.Errorf("the last rank is on %q, want %q", c.Host(c.Size()-1), host)
	}
	if most := max(1, len(c.CPUs())/c.Size()); c.Threads() < 1 || c.Threads() > most {
		t.Errorf("%d threads, want 1 to %d", c.Threads(), most)
	}
	if library := mpi.Linked(); library.Name != "MPI" && library.Version == "" {
		t.Errorf("the library is %+v", library)
	}
}
