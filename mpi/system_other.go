//go:build !linux

package mpi

import "runtime"

// Other systems do not bind ranks or keep shared memory in a file system of limited size.

func affinity(int) cpuSet {
	var set cpuSet
	for cpu := range min(runtime.NumCPU(), maxCPUs) {
		set.add(cpu)
	}
	return set
}

func widen(allowed cpuSet) cpuSet               { return allowed }
func physicalMemory() (bytes int64, known bool) { return 0, false }
func reserve([]byte) error                      { return nil }
