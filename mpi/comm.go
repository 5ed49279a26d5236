package mpi

/*
#include "binding.h"
#cgo noescape rma_probe
#cgo nocallback rma_probe
#cgo nocallback rma_barrier
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

var errFreedComm = errors.New("mpi: the communicator has been freed")

// Comm is a group of ranks that communicate. Goroutines may share it only for
// Rank, Size, OneNode and Threads.
type Comm struct {
	handle     C.handle
	rank, size int
	parent     *Comm // nil for the world
	job        *job
	members    []member
	freed      bool
	counts     []C.int // scratch for the counts and displacements of collectives
}

// A member is where a rank stands in the world.
type member struct {
	world int // its rank there
	node  int // the lowest world rank on its node
}

// Rank is this process's number, from 0 to Size()-1.
func (c *Comm) Rank() int { return c.rank }

// Size is the number of ranks.
func (c *Comm) Size() int { return c.size }

// OneNode reports whether all ranks can share memory. It is not collective.
func (c *Comm) OneNode() bool { return c.ranksOnNode() == c.size }

func (c *Comm) ranksOnNode() int {
	n := 0
	for _, m := range c.members {
		if m.node == c.members[c.rank].node {
			n++
		}
	}
	return n
}

// Barrier returns once every rank has called it. It does not order accesses to windows.
func (c *Comm) Barrier() error {
	if err := c.collective(); err != nil {
		return err
	}
	callBarrier.begin()
	return callBarrier.end(C.rma_barrier(c.handle))
}

// Poll lets MPI serve other ranks' one-sided operations, which may otherwise
// wait until this rank's next call. It is cheap: call it during long local work.
func (c *Comm) Poll() {
	if !c.freed && len(c.job.world.members) > 1 {
		c.job.probe()
	}
}

// Split makes a communicator of each set of ranks that give the same color,
// which must not be negative, ordered by key and then by rank. It is collective.
func (c *Comm) Split(color, key int) (*Comm, error) {
	var err error
	if color < 0 || color > math.MaxInt32 || key != int(int32(key)) {
		err = fmt.Errorf("mpi: color %d or key %d is out of range", color, key)
	}
	if err := c.Agree(err); err != nil {
		return nil, err
	}
	var handle C.handle
	callComm.begin()
	if err := callComm.end(C.rma_comm_split(c.handle, C.int(color), C.int(key), &handle)); err != nil {
		return nil, err
	}
	part, err := c.job.newComm(handle, c)
	if err != nil {
		return nil, err
	}
	c.job.own(&resource{comm: c, freed: &part.freed, release: part.release})
	return part, part.meet(c.members[c.rank])
}

// meet tells every rank where the others stand.
func (c *Comm) meet(me member) error {
	all := make([]int64, 2*c.size)
	if err := allgather(c, []int64{int64(me.world), int64(me.node)}, all); err != nil {
		return err
	}
	for pair := range slices.Chunk(all, 2) {
		c.members = append(c.members, member{world: int(pair[0]), node: int(pair[1])})
	}
	return nil
}

// Free gives up a communicator from [Comm.Split] or [Adopt]. Every rank must
// call it. For one from Split it does not wait for the others, so it is safe to
// defer; for one from Adopt it waits, and frees all that was made from it.
// Freeing twice does nothing.
func (c *Comm) Free() error {
	switch {
	case c.freed:
		return nil
	case c.parent != nil:
		c.freed = true
		c.job.retire(&c.freed)
		return nil
	case c.job.adopted:
		return c.job.close()
	default:
		return errors.New("mpi: the world is freed by Run")
	}
}

func (c *Comm) release() error {
	callComm.begin()
	return callComm.end(C.rma_comm_free(c.handle))
}

// collective begins every collective call. All ranks are known to get here, so
// it is where the things that they have freed are really released.
func (c *Comm) collective() error {
	if c.freed {
		return errFreedComm
	}
	if len(c.job.retired) == 0 {
		return nil
	}
	return c.job.releaseRetired(c)
}

func (c *Comm) within(ancestor *Comm) bool {
	for c != nil && c != ancestor {
		c = c.parent
	}
	return c != nil
}

func (c *Comm) checkRank(rank int) error {
	if rank < 0 || rank >= c.size {
		return fmt.Errorf("mpi: there is no rank %d among %d", rank, c.size)
	}
	return nil
}

// Agree makes one rank's failure everyone's. It returns nil if err is nil on
// all ranks, and otherwise on every rank an error with the text and exit code
// of the lowest failing rank's. It is collective.
func (c *Comm) Agree(err error) error {
	first := [1]int32{int32(c.size)}
	if err != nil {
		first[0] = int32(c.rank)
	}
	if failed := Allreduce(c, Min, first[:]); failed != nil {
		return errors.Join(err, failed)
	}
	if int(first[0]) == c.size {
		return nil
	}
	return c.spread(int(first[0]), err)
}

// spread gives every rank the error that root has.
func (c *Comm) spread(root int, err error) error {
	var text []byte
	if c.rank == root {
		text = []byte(err.Error())
	}
	header := []int64{int64(len(text)), int64(fault.Code(err))}
	if failed := Bcast(c, root, header); failed != nil {
		return errors.Join(err, failed)
	}
	if c.rank != root {
		text = make([]byte, header[0])
	}
	if failed := Bcast(c, root, text); failed != nil {
		return errors.Join(err, failed)
	}
	// A rank with the same failure keeps its own, which errors.Is can look into.
	if err != nil && err.Error() == string(text) && fault.Code(err) == int(header[1]) {
		return err
	}
	return fault.WithCode(int(header[1]), errors.New(string(text)))
}

// probe drives MPI, and returns a rank that has announced its failure, or -1.
func (j *job) probe() int {
	source := C.int(-1)
	C.rma_probe(j.control.handle, &source)
	return int(source)
}
