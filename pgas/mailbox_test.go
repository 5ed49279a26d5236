package pgas_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// everyWay has each route on each transport. The two-sided routes need no window, but the transport still tells
// the automatic codec what a byte costs.
var everyWay = []struct {
	name      string
	route     pgas.Route
	transport window.Transport
}{
	{"put,shared", pgas.ByPut, window.Shared},
	{"put,mpi", pgas.ByPut, window.MPI},
	{"alltoallv,shared", pgas.ByAlltoallv, window.Shared},
	{"alltoallv,mpi", pgas.ByAlltoallv, window.MPI},
	{"allgather,shared", pgas.ByAllgather, window.Shared},
	{"allgather,mpi", pgas.ByAllgather, window.MPI},
}

func TestMailbox(t *testing.T) {
	mpitest.Run(t, []int{2, 3, 9}, func(t *testing.T, world *mpi.Comm) {
		for _, way := range everyWay {
			if world.Size() > 3 && way.name != "put,mpi" { // only that changes its way with the number of ranks
				continue
			}
			t.Run(way.name, func(t *testing.T) {
				// The ranks expect little, and not the same, so that long messages take several rounds.
				opts := pgas.MailboxOptions{Route: way.route, Transport: way.transport, Expect: 100 * world.Rank()}
				mailbox, err := pgas.NewMailbox(world, opts)
				if err != nil {
					t.Fatal(err)
				}
				checkDeliveries(t, world, mailbox)
				checkMailboxMisuse(t, world, mailbox)
			})
		}
		_, err := pgas.NewMailbox(world, pgas.MailboxOptions{Route: 99})
		checkRefused(t, "an unknown route", err, "99 is not a route")
	})
}

func checkDeliveries(t *testing.T, world *mpi.Comm, mailbox *pgas.Mailbox) {
	t.Helper()
	// Lengths just under a multiple of 4 KiB fill a round exactly, or leave a few bytes for the next.
	for _, length := range []int{0, 1, 4091, 4092, 4093, 4096, 8184, 8185, 30000} {
		checkExchange(t, world, mailbox, func(_, _ int) int { return length })
	}
	// Only two ranks know that more rounds are needed.
	checkExchange(t, world, mailbox, func(from, to int) int {
		if from == 1 && to == 0 {
			return 20000
		}
		return 0
	})
	// Each sender goes round its receivers' windows several times, at its own pace.
	if world.Size() <= 3 {
		for range 4 {
			checkExchange(t, world, mailbox, func(from, to int) int { return 90_000 + 20_000*from + 7_001*to })
		}
	}
	for trial := range uint64(20) {
		checkExchange(t, world, mailbox, func(from, to int) int {
			rng := rand.New(rand.NewPCG(trial, uint64(from*world.Size()+to)))
			return rng.IntN(20000) >> rng.IntN(20)
		})
	}
}

func checkExchange(t *testing.T, world *mpi.Comm, mailbox *pgas.Mailbox, length func(from, to int) int) {
	t.Helper()
	message := func(from, to int) []byte {
		text := make([]byte, length(from, to))
		_, _ = rand.NewChaCha8([32]byte{byte(from), byte(to), byte(len(text))}).Read(text)
		return text
	}
	out := make([][]byte, world.Size())
	for rank := range out {
		out[rank] = message(world.Rank(), rank)
	}
	in, err := mailbox.Exchange(out)
	if err != nil || len(in) != world.Size() {
		t.Fatalf("%d messages, %v", len(in), err)
	}
	for rank, got := range in {
		if want := message(rank, world.Rank()); !bytes.Equal(got, want) {
			t.Fatalf("the %d bytes from rank %d are not the %d that it sent", len(got), rank, len(want))
		}
	}
}

func checkMailboxMisuse(t *testing.T, world *mpi.Comm, mailbox *pgas.Mailbox) {
	t.Helper()
	_, err := mailbox.Exchange(make([][]byte, world.Size()+1))
	checkRefused(t, "a message too many", err, "messages were given")
	checkExchange(t, world, mailbox, func(_, _ int) int { return 10 })
	for range 2 {
		if err := mailbox.Free(); err != nil {
			t.Fatal(err)
		}
	}
	_, err = mailbox.Exchange(make([][]byte, world.Size()))
	checkRefused(t, "a freed mailbox", err, "after Free")
}
