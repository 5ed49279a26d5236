package mpi

import (
	"errors"
	"os"
	"runtime"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// affinity is the set of CPUs that a process may run on; 0 is this one.
func affinity(pid int) cpuSet {
	var kernel unix.CPUSet
	err := unix.SchedGetaffinity(pid, &kernel)
	var set cpuSet
	for cpu := range maxCPUs {
		if kernel.IsSet(cpu) || err != nil && cpu < runtime.NumCPU() {
			set.add(cpu)
		}
	}
	return set
}

// widen adds the launcher's CPUs to every thread's, and returns the new set.
// Going no further respects a taskset or a batch system around the whole job.
func widen(allowed cpuSet) cpuSet {
	launcher := affinity(os.Getppid())
	var wanted unix.CPUSet
	for cpu := range maxCPUs {
		if allowed.has(cpu) || launcher.has(cpu) {
			wanted.Set(cpu)
		}
	}
	// A thread born during a pass may inherit the old set, so repeat until none is new.
	done := map[int]bool{}
	for before := -1; before != len(done); {
		before = len(done)
		tasks, _ := os.ReadDir("/proc/self/task")
		for _, task := range tasks {
			if id, err := strconv.Atoi(task.Name()); err == nil && !done[id] {
				done[id] = true
				_ = unix.SchedSetaffinity(id, &wanted) // the thread may have ended
			}
		}
	}
	return affinity(0)
}

// reserve gives memory its pages now. A full file system is then an error here,
// where a plain store would raise SIGBUS.
func reserve(memory []byte) error {
	toPage := int(-uintptr(unsafe.Pointer(&memory[0])) % uintptr(os.Getpagesize()))
	err := unix.Madvise(memory[min(toPage, len(memory)):], unix.MADV_POPULATE_WRITE)
	if errors.Is(err, unix.EINVAL) { // before Linux 5.14
		return nil
	}
	return err
}

// physicalMemory is the size of the node's memory and swap space.
func physicalMemory() (bytes int64, known bool) {
	var info unix.Sysinfo_t
	if err := unix.Sysinfo(&info); err != nil {
		return 0, false
	}
	return int64(info.Totalram+info.Totalswap) * int64(info.Unit), true
}
