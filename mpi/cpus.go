package mpi

import (
	"math/bits"
	"os"
	"runtime"
)

// maxCPUs is the size of the kernel's default CPU set.
const maxCPUs = 1024

type cpuSet [maxCPUs / 64]uint64

func (s *cpuSet) has(cpu int) bool { return s[cpu/64]>>(cpu%64)&1 != 0 }
func (s *cpuSet) add(cpu int)      { s[cpu/64] |= 1 << (cpu % 64) }

func (s *cpuSet) count() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// A placement is where the launcher has put a rank on its node.
type placement struct {
	allowed cpuSet
	share   int  // the rank's fair share of allowed
	crowded bool // whether the ranks that may use allowed outnumber it
}

// unbind undoes a binding that nobody has asked for and that leaves CPUs idle:
// Open MPI gives a job of one or two ranks a core for each, however many there are.
func unbind(node *Comm) {
	bound, offered := affinity(0), affinity(os.Getppid())
	if boundByDefault() && offered.count() > node.size*bound.count() {
		widen(bound)
		if os.Getenv("GOMAXPROCS") == "" {
			runtime.SetDefaultGOMAXPROCS()
		}
	}
}

// survey compares this rank's CPUs with those of the others on its node.
func (p *placement) survey(node *Comm) error {
	if !node.job.adopted {
		unbind(node)
	}
	p.allowed = affinity(0)
	all := make([]uint64, len(p.allowed)*node.size)
	if err := allgather(node, p.allowed[:], all); err != nil {
		return err
	}
	sets := make([]cpuSet, node.size)
	for rank := range sets {
		copy(sets[rank][:], all[rank*len(p.allowed):])
	}
	share := fairShare(p.allowed, sets)
	p.share, p.crowded = max(1, share), share == 0
	// Go's default is below the CPU count under a container's quota, which the node's ranks share.
	if quota := runtime.GOMAXPROCS(0); quota < p.allowed.count() && os.Getenv("GOMAXPROCS") == "" {
		p.share = min(p.share, max(1, quota/node.size))
	}
	return nil
}

// fairShare divides each of a rank's CPUs among all the ranks that may use it.
func fairShare(mine cpuSet, all []cpuSet) int {
	share := 1e-6 // so that rounding cannot make three thirds less than one
	for cpu := range maxCPUs {
		if !mine.has(cpu) {
			continue
		}
		users := 0
		for i := range all {
			if all[i].has(cpu) {
				users++
			}
		}
		share += 1 / float64(users)
	}
	return int(share)
}

// Threads is how many threads this rank should compute on: its fair share of
// the CPUs that it may use, or what [Comm.SetThreads] has set. It is at least 1
// and not collective.
func (c *Comm) Threads() int { return c.job.cpus.share }

// CPUs lists the CPUs that this rank may run on.
func (c *Comm) CPUs() []int {
	var cpus []int
	for cpu := range maxCPUs {
		if c.job.cpus.allowed.has(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}

// SetThreads prepares this rank to compute on n threads, and sets GOMAXPROCS to
// suit. If the launcher has bound the rank to fewer CPUs, it widens the binding
// to those that the launcher itself may use. It returns the number of CPUs that
// the rank then has. It is not collective, and n below 1 changes nothing.
func (c *Comm) SetThreads(n int) (cpus int) {
	p := &c.job.cpus
	if n > p.allowed.count() {
		p.allowed = widen(p.allowed)
	}
	if n > 0 {
		p.share = n
		p.limitGo()
	}
	return p.allowed.count()
}

// limitGo keeps the garbage collector off the other ranks' CPUs. It leaves room
// for two threads, so that signals and time limits are seen during a long loop.
func (p *placement) limitGo() {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(max(2, p.share))
	}
}
