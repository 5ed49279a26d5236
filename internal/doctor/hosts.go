package doctor

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/process"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Host is what the job has of one machine.
type Host struct {
	Name  string `json:"name"`
	Ranks int    `json:"ranks"`
	// Threads is the sum over those ranks.
	Threads int `json:"threads"`
	// Usable is how many of the CPUs some rank may run on.
	Usable int `json:"usable_cpus"`
	CPUs   int `json:"cpus"`
	// SharedMemory is the free bytes in /dev/shm, or -1 where there is no limit.
	SharedMemory int64 `json:"shared_memory_bytes"`
}

// surveyHosts lists the hosts in order of their first ranks. It is collective.
func surveyHosts(c *mpi.Comm) ([]Host, error) {
	var hosts []Host
	place := map[string]int{}
	for rank := range c.Size() {
		if _, seen := place[c.Host(rank)]; !seen {
			place[c.Host(rank)] = len(hosts)
			hosts = append(hosts, Host{Name: c.Host(rank)})
		}
	}
	here := place[c.Host(c.Rank())]
	usable, err := usableCPUs(c, here)
	if err != nil {
		return nil, err
	}
	free, known := process.SharedMemoryFree()
	if !known {
		free = -1
	}
	mine := []int64{int64(here), int64(c.Threads()), usable, int64(process.HostCPUs()), free}
	all := make([]int64, len(mine)*c.Size())
	if err := mpi.Allgather(c, mine, all); err != nil {
		return nil, err
	}
	for theirs := range slices.Chunk(all, len(mine)) {
		h := &hosts[theirs[0]]
		h.Ranks++
		h.Threads += int(theirs[1])
		h.Usable, h.CPUs, h.SharedMemory = int(theirs[2]), int(theirs[3]), theirs[4]
	}
	return hosts, nil
}

// usableCPUs counts the CPUs that some rank of this host may run on. It is collective.
func usableCPUs(c *mpi.Comm, host int) (int64, error) {
	neighbours, err := c.Split(host, 0)
	if err != nil {
		return 0, err
	}
	defer neighbours.Free()
	highest := []int64{int64(slices.Max(c.CPUs()))}
	if err := mpi.Allreduce(neighbours, mpi.Max, highest); err != nil {
		return 0, err
	}
	used := make([]int64, highest[0]+1)
	for _, cpu := range c.CPUs() {
		used[cpu] = 1
	}
	err = mpi.Allreduce(neighbours, mpi.Or, used)
	return sum(used), err
}

func sum[T mpi.Number](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}
