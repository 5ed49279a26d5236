package process

import (
	"os"
	"regexp"
	"runtime"

	"golang.org/x/sys/unix"
)

// SharedMemoryDir is the file system in which MPI keeps shared segments on Linux.
const SharedMemoryDir = "/dev/shm"

// SharedMemoryFree is the room in [SharedMemoryDir], if that exists and has a limit.
func SharedMemoryFree() (bytes int64, known bool) {
	var fs unix.Statfs_t
	if err := unix.Statfs(SharedMemoryDir, &fs); err != nil || fs.Blocks == 0 {
		return 0, false
	}
	return int64(fs.Bavail * uint64(fs.Bsize)), true
}

// HostCPUs counts the host's CPUs, whether this process may use them or not.
func HostCPUs() int {
	text, _ := os.ReadFile("/proc/stat") // other systems do not bind processes
	return max(runtime.NumCPU(), len(regexp.MustCompile(`(?m)^cpu\d`).FindAll(text, -1)))
}
