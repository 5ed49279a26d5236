package pgas

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// collectiveCarrier moves messages by two-sided collectives. The exchange of lengths is the first point at which the
// ranks meet, so its time counts as waiting.
type collectiveCarrier struct {
	comm                   *mpi.Comm
	cost                   *Cost
	sendLens, recvLens     []int64
	sendCounts, recvCounts []int
	send, recv             []byte
}

func newCollectiveCarrier(c *mpi.Comm, cost *Cost) *collectiveCarrier {
	n := c.Size()
	return &collectiveCarrier{
		comm: c, cost: cost,
		sendLens: make([]int64, n), recvLens: make([]int64, n), sendCounts: make([]int, n), recvCounts: make([]int, n),
	}
}

func (c *collectiveCarrier) carry(out, in [][]byte) error {
	watch := startStopwatch()
	c.send = c.send[:0]
	for rank, message := range out {
		if rank == c.comm.Rank() {
			message = nil
		}
		c.send, c.sendCounts[rank], c.sendLens[rank] = append(c.send, message...), len(message), int64(len(message))
	}
	watch.charge(&c.cost.Communication)
	if err := mpi.Alltoall(c.comm, c.sendLens, c.recvLens); err != nil {
		return err
	}
	watch.charge(&c.cost.Waiting)
	c.makeRoom(in)
	defer watch.charge(&c.cost.Communication)
	return mpi.Alltoallv(c.comm, c.send, c.sendCounts, c.recv, c.recvCounts)
}

// allgather sends one message to every rank. If the lengths of all the messages are known, they are not sent.
func (c *collectiveCarrier) allgather(message []byte, knownLens []int64, in [][]byte) error {
	watch := startStopwatch()
	if knownLens == nil {
		c.sendLens[0] = int64(len(message))
		if err := mpi.Allgather(c.comm, c.sendLens[:1], c.recvLens); err != nil {
			return err
		}
		watch.charge(&c.cost.Waiting)
	}
	copy(c.recvLens, knownLens)
	c.makeRoom(in)
	defer watch.charge(&c.cost.Communication)
	return mpi.Allgatherv(c.comm, message, c.recv, c.recvCounts)
}

// makeRoom sizes the receive buffer by recvLens, and points in at each rank's part of it.
func (c *collectiveCarrier) makeRoom(in [][]byte) {
	total := 0
	for rank, length := range c.recvLens {
		c.recvCounts[rank] = int(length)
		total += int(length)
	}
	c.recv = slices.Grow(c.recv[:0], total)[:total]
	rest := c.recv
	for rank, count := range c.recvCounts {
		in[rank], rest = rest[:count], rest[count:]
	}
}

func (c *collectiveCarrier) free() error { return nil }
