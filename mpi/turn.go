package mpi

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/bfs-rma/bfs-rma/internal/process"
)

// awaitTurn keeps communicators that share a node from making windows at the
// same time. Open MPI 4 names a window's shared segment after the number of its
// communicator, which disjoint communicators have in common, and so would give
// two windows the same memory. It is collective.
func (c *Comm) awaitTurn() (end func(), err error) {
	if !isOpenMPI4 || c.size == 1 || c.parent == nil && !c.job.adopted {
		return func() {}, nil
	}
	lock := c.nodeLock()
	end = func() { _ = lock.Close() } // nothing was written, and a nil file is allowed
	for {
		// Holding one node while waiting for another could deadlock, so it is all or none.
		busy := []int32{0}
		if lock != nil && errors.Is(unix.Flock(int(lock.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
			busy[0] = 1
		}
		if err := Allreduce(c, Max, busy); err != nil {
			end()
			return nil, err
		}
		if busy[0] == 0 {
			return end, nil
		}
		if lock != nil {
			_ = unix.Flock(int(lock.Fd()), unix.LOCK_UN) // it cannot fail on an open file
			c.Poll()
			time.Sleep(rand.N(time.Millisecond))
		}
	}
}

// nodeLock opens, on the first of several ranks of a node, the directory that
// the launcher keeps there for this job. Locking that leaves nothing behind.
func (c *Comm) nodeLock() *os.File {
	first := slices.IndexFunc(c.members, func(m member) bool { return m.node == c.members[c.rank].node })
	if first != c.rank || c.ranksOnNode() == 1 {
		return nil
	}
	dir, _ := os.Open(cmp.Or(os.Getenv("PMIX_SERVER_TMPDIR"), process.SharedMemoryDir)) // without it, go on unguarded
	return dir
}
