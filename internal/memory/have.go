package memory

import (
	"hash/fnv"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// OfJob is the memory that the ranks can take together if each takes an equal part. It counts what is free on each
// host and the limits of control groups, and is infinite where the system tells neither. It is collective.
func OfJob(c *mpi.Comm) (float64, error) {
	host, _ := os.Hostname() // Without a name all hosts count as one, which errs on the safe side.
	system := os.DirFS("/")
	group, limit := groupLimit(system)
	mine := []uint64{hash(host), hash(host + "\x00" + group)}
	all := make([]uint64, len(mine)*c.Size())
	if err := mpi.Allgather(c, mine, all); err != nil {
		return 0, err
	}
	var onHost, inGroup float64
	for other := range slices.Chunk(all, len(mine)) {
		if other[0] == mine[0] {
			onHost++
		}
		if other[1] == mine[1] {
			inGroup++
		}
	}
	share := []float64{min(available(system)/onHost, limit/inGroup)}
	err := mpi.Allreduce(c, mpi.Min, share)
	return share[0] * float64(c.Size()), err
}

func hash(s string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(s)) // A hash never fails.
	return h.Sum64()
}

// available is what the host can give without swapping.
func available(system fs.FS) float64 {
	for line := range strings.Lines(readText(system, "proc/meminfo")) {
		if f := strings.Fields(line); len(f) == 3 && f[0] == "MemAvailable:" {
			return 1024 * number(f[1])
		}
	}
	return math.Inf(1)
}

// groupLimit finds the tightest memory limit on this process's control groups, of version 1 or 2, and their ancestors.
func groupLimit(system fs.FS) (group string, limit float64) {
	limit = math.Inf(1)
	for line := range strings.Lines(readText(system, "proc/self/cgroup")) {
		f := strings.SplitN(strings.TrimSpace(line), ":", 3)
		mount, file := "sys/fs/cgroup", "memory.max"
		switch {
		case len(f) < 3:
			continue
		case slices.Contains(strings.Split(f[1], ","), "memory"):
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		case f[1] != "":
			continue
		}
		for dir := path.Join("/", f[2]); ; dir = path.Dir(dir) {
			// Of equal limits the outer one is taken, since more ranks may share it.
			if l := number(readText(system, path.Join(mount, dir, file))); l <= limit && !math.IsInf(l, 1) {
				group, limit = dir, l
			}
			if dir == "/" {
				break
			}
		}
	}
	return group, limit
}

// readText is empty for a file that this system does not have.
func readText(system fs.FS, name string) string {
	text, _ := fs.ReadFile(system, name)
	return string(text)
}

// number is infinite for "max" and for nothing.
func number(text string) float64 {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return math.Inf(1)
	}
	return float64(n)
}
