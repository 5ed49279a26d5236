// Package process tells what the system and the launcher know of this process, without MPI.
package process

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/term"
)

// LauncherRank is the number that a launcher has given this process. It is known before MPI starts.
func LauncherRank() (rank int, launched bool) {
	for _, name := range []string{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"} {
		if rank, err := strconv.Atoi(os.Getenv(name)); err == nil {
			return rank, true
		}
	}
	return 0, false
}

var (
	launcherName   = regexp.MustCompile(`^(mpirun|mpiexec|orterun|prterun)`)
	terminalDevice = regexp.MustCompile(`^/dev/(pts/|tty)`)
)

// launcherDepth is the most generations from a launcher down to a rank: a proxy and wrappers may lie between.
const launcherDepth = 4

// ReachesTerminal reports whether what this process writes to a standard stream appears on a terminal.
// A launcher forwards its ranks' streams, so then its own stream counts, where Linux shows it on this host.
func ReachesTerminal(stream *os.File) bool {
	if _, launched := LauncherRank(); !launched {
		return term.IsTerminal(int(stream.Fd()))
	}
	pid := strconv.Itoa(os.Getppid())
	for range launcherDepth {
		if launcherName.MatchString(status(pid, "Name")) {
			device, _ := os.Readlink(fmt.Sprintf("/proc/%s/fd/%d", pid, stream.Fd()))
			return terminalDevice.MatchString(device)
		}
		pid = status(pid, "PPid")
	}
	return false
}

// PeakResident is the most memory that this process has held, or 0 on a system that does not tell as Linux does.
// getrusage would count the peak of whatever started the process.
func PeakResident() int64 {
	var kibibytes int64
	_, _ = fmt.Sscan(status("self", "VmHWM"), &kibibytes)
	return kibibytes << 10
}

// status is a field of what Linux tells of a process, and empty elsewhere.
func status(pid, field string) string {
	text, _ := os.ReadFile("/proc/" + pid + "/status")
	for line := range strings.Lines(string(text)) {
		if value, ok := strings.CutPrefix(line, field+":"); ok {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
