package doctor

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/bfs-rma/bfs-rma/internal/process"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// scantSharedMemory is above a container's usual 64 MiB, and below what any host has.
	scantSharedMemory = 256 << 20
	// slowFetch is how many times slower than a put a bulk fetch-or may be before it is worth a word.
	slowFetch = 20
	// rdmaLatency, in seconds, lies between a round trip by RDMA and one through the kernel's TCP.
	rdmaLatency = 10e-6
)

// advise says what to change, the gravest first. library is [mpi.Library.Name].
func (r *Report) advise(library string) []string {
	advice := []string{}
	for _, t := range r.Transports {
		if !t.healthy() {
			advice = append(advice, t.cure(library))
		}
	}
	for _, symptom := range []func(Host, string) string{crowding, idleCPUs, scantMemory} {
		// Hosts are mostly alike, so the first with a symptom speaks for the rest.
		if i := slices.IndexFunc(r.Placement, func(h Host) bool { return symptom(h, library) != "" }); i >= 0 {
			advice = append(advice, symptom(r.Placement[i], library))
		}
	}
	if r.Partner == 0 {
		return append(advice, "A single rank reaches only itself. Start doctor as you start your jobs, such as with mpirun -n 2.")
	}
	t := r.Transports[len(r.Transports)-1].Timings
	if t.BulkPut > slowFetch*t.BulkFetchOr {
		advice = append(advice, fmt.Sprintf("Through MPI a bulk fetch-or is %.0f times slower than a put. "+
			"Keep to --variant auto, which needs only puts.", t.BulkPut/t.BulkFetchOr))
	}
	if len(r.Placement) > 1 && t.FetchOr > rdmaLatency {
		advice = append(advice, "The latency between hosts suggests TCP. If they have InfiniBand or the like, "+
			"build with the cluster's own MPI: make build MPICC=mpicc.")
	}
	return advice
}

func (t Transport) cure(library string) string {
	switch {
	case t.Name == window.Shared.String():
		return "The transport shared does not work here. Use --transport mpi."
	case library == "Open MPI":
		return "This MPI's one-sided operations do not work. Try other components, with OMPI_MCA_osc=sm,pt2pt " +
			"(from version 5, OMPI_MCA_osc=sm,ucx), or build with another MPI. Until then use --variant alltoallv."
	default:
		return "This MPI's one-sided operations do not work. Build with another MPI. Until then use --variant alltoallv."
	}
}

func crowding(h Host, library string) string {
	switch {
	case h.Ranks > h.Usable && library == "MPICH":
		return fmt.Sprintf("%s has more ranks (%d) than usable CPUs (%d). MPICH spins while it waits, "+
			"so every barrier then takes milliseconds. Start fewer ranks.", h.Name, h.Ranks, h.Usable)
	case h.Threads > h.Usable:
		return fmt.Sprintf("%s has more threads (%d) than usable CPUs (%d), so they wait for each other. "+
			"Start fewer ranks, or lower --threads.", h.Name, h.Threads, h.Usable)
	}
	return ""
}

func idleCPUs(h Host, _ string) string {
	if h.Threads >= h.CPUs || h.Threads > h.Usable {
		return ""
	}
	cure := "start a number of ranks that divides them, or raise --threads"
	if h.Usable < h.CPUs {
		cure = "start more ranks, or give each more CPUs: mpirun --bind-to none, or srun --cpus-per-task"
	}
	return fmt.Sprintf("The job computes on %d of the %d CPUs of %s. To use them all, %s.", h.Threads, h.CPUs, h.Name, cure)
}

func scantMemory(h Host, _ string) string {
	if h.Ranks == 1 || h.SharedMemory < 0 || h.SharedMemory >= scantSharedMemory {
		return ""
	}
	return fmt.Sprintf("%s has only %s free in %s. Windows that do not fit will take a slower way. "+
		"Enlarge it, in a container with --shm-size.", h.Name, humanize.IBytes(uint64(h.SharedMemory)), process.SharedMemoryDir)
}
