package mpi

// #include "binding.h"
import "C"

import (
	"errors"
	"slices"
)

// A job is what a world and everything made from it have in common.
type job struct {
	world   *Comm
	control *Comm // a copy of the world that only carries the news of its end
	adopted bool
	cpus    placement
	hosts   []string // by world rank
	notices []string

	traffic     Traffic
	bytesByRank []int64

	live    []*resource // in order of creation
	retired []*resource // freed but not yet released, in order of freeing

	requests map[*Request]struct{} // active ones, whose buffers must outlive a caller that drops them
}

// A resource is a window or a communicator. MPI releases those collectively,
// but a rank that fails runs its deferred Free calls alone, and would hang in
// them with its error untold. So Free only retires a resource, and the release
// waits for the next collective call that includes all its ranks.
type resource struct {
	comm    *Comm
	freed   *bool // its owner's mark, which also identifies it
	release func() error
}

// openJob takes over a communicator as a world. It is collective.
func openJob(handle C.handle, adopted bool) (*job, error) {
	j := &job{adopted: adopted, requests: map[*Request]struct{}{}}
	var err error
	if j.world, err = j.newComm(handle, nil); err != nil {
		return nil, err
	}
	j.bytesByRank = make([]int64, j.world.size)

	var control, nodeHandle C.handle
	callComm.begin()
	if err := callComm.end(C.rma_comm_dup(handle, &control)); err != nil {
		return nil, err
	}
	callComm.begin()
	if err := callComm.end(C.rma_comm_split_node(handle, &nodeHandle)); err != nil {
		return nil, err
	}
	node, err := j.newComm(nodeHandle, nil)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(j.survey(node), node.release()); err != nil {
		return nil, err
	}
	worldRank.Store(int64(j.world.rank))
	onOneNode.Store(j.world.OneNode())
	j.control = &Comm{handle: control, rank: j.world.rank, size: j.world.size, job: j, members: j.world.members}
	return j, nil
}

// survey learns which ranks share a node, and how they share its CPUs.
func (j *job) survey(node *Comm) error {
	neighbours := make([]int64, node.size)
	if err := allgather(node, []int64{int64(j.world.rank)}, neighbours); err != nil {
		return err
	}
	if err := j.world.meet(member{world: j.world.rank, node: int(slices.Min(neighbours))}); err != nil {
		return err
	}
	if err := j.learnHosts(); err != nil {
		return err
	}
	return j.cpus.survey(node)
}

func (j *job) newComm(handle C.handle, parent *Comm) (*Comm, error) {
	var rank, size C.int
	if err := callComm.end(C.rma_comm_shape(handle, &rank, &size)); err != nil {
		return nil, err
	}
	return &Comm{
		handle: handle, rank: int(rank), size: int(size),
		parent: parent, job: j, counts: make([]C.int, 4*size),
	}, nil
}

func (j *job) own(r *resource) { j.live = append(j.live, r) }

func (j *job) retire(freed *bool) {
	i := slices.IndexFunc(j.live, func(r *resource) bool { return r.freed == freed })
	j.retired = append(j.retired, j.live[i])
	j.live = slices.Delete(j.live, i, i+1)
}

// releaseRetired releases the retired resources whose ranks all belong to c.
func (j *job) releaseRetired(c *Comm) error {
	var err error
	j.retired = slices.DeleteFunc(j.retired, func(r *resource) bool {
		if !r.comm.within(c) {
			return false
		}
		err = errors.Join(err, r.release())
		return true
	})
	return err
}

// close releases everything, freed or not. It is collective.
func (j *job) close() error {
	err := j.releaseRetired(j.world)
	for r := range j.requests {
		err = errors.Join(err, r.Cancel())
	}
	for _, r := range slices.Backward(j.live) {
		*r.freed = true
		err = errors.Join(err, r.release())
	}
	j.live, j.world.freed = nil, true
	if j.adopted {
		err = errors.Join(err, j.world.release())
	}
	return errors.Join(err, j.control.release())
}
