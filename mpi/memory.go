package mpi

// #include "binding.h"
import "C"

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/process"
)

// sharedMemorySpare is the shared memory, for each rank of a node, that windows
// leave to MPI's own queues, which take their pages only as they fill.
const sharedMemorySpare = 5 << 20

func size(bytes int64) string { return humanize.IBytes(uint64(max(bytes, 0))) }

// sharedMemoryIsFull reports, before MPI starts, whether the ranks of this node lack room for its queues.
func sharedMemoryIsFull() bool {
	ranks := max(1, envInt("OMPI_COMM_WORLD_LOCAL_SIZE"), envInt("MPI_LOCALNRANKS"))
	free, known := process.SharedMemoryFree()
	return known && free < int64(ranks)*sharedMemorySpare
}

// chooseMemory decides, collectively, where a window that needs so many bytes
// on this rank's node will lie. It looks before MPI allocates, because MPI
// meets a lack of shared memory with a hang or a bus error.
func (c *Comm) chooseMemory(bytes int64, sharing Sharing) (C.int, error) {
	if sharing == MustShare && !c.OneNode() {
		return 0, fault.Inputf("the shared transport needs all ranks on one host; use the transport auto or mpi")
	}
	var err error
	if total, known := physicalMemory(); known && bytes > total {
		err = fmt.Errorf("mpi: a window needs %s on %s, which has %s of memory", size(bytes), c.Host(c.rank), size(total))
	}
	if err := c.Agree(err); err != nil {
		return 0, err
	}
	var lack error
	neighbours := int64(c.ranksOnNode())
	if free, known := process.SharedMemoryFree(); known && neighbours > 1 && bytes+neighbours*sharedMemorySpare > free {
		lack = fmt.Errorf("too little shared memory in %s on %s", process.SharedMemoryDir, c.Host(c.rank))
		if sharing == MustShare {
			lack = fmt.Errorf("%w: a window needs %s and %s is free; enlarge it, or use the transport auto or mpi",
				lack, size(bytes+neighbours*sharedMemorySpare), size(free))
		}
	}
	switch lack = c.Agree(lack); {
	case lack != nil && sharing == MustShare:
		return 0, lack
	case lack != nil:
		c.job.notice(fmt.Sprintf("%v: windows that do not fit use private memory and the mpi transport, which is slower", lack))
		return C.MEMORY_GIVEN, nil
	case sharing != NeverShare && c.OneNode():
		return C.MEMORY_SHARED, nil
	default:
		return C.MEMORY_ALLOCATED, nil
	}
}
