package process

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"syscall"
)

// launcherPart is a launcher, or what stands for it on another host.
var launcherPart = regexp.MustCompile(launcherName.String() + `|^(orted|prted|hydra_pmi_proxy)$`)

// outlast gives the processes that are its arguments four seconds to end, and then ends them.
const outlast = `for second in 1 2 3 4; do
	sleep 1
	for pid; do shift; kill -0 "$pid" && set -- "$@" "$pid"; done
	[ $# -gt 0 ] || exit
done
kill -TERM "$@"; sleep 1; kill -KILL "$@"`

// EndLauncherSoon makes sure that the launcher of this process, which is about to fail, does not outlive it for long.
// With the network down, a launcher waits for its other hosts until TCP gives up, which takes a quarter of an hour.
// A batch system's own processes are left alone.
func EndLauncherSoon() {
	var pids []string
	pid := strconv.Itoa(os.Getppid())
	for range launcherDepth {
		if launcherPart.MatchString(status(pid, "Name")) {
			pids = append(pids, pid)
		} else if len(pids) > 0 {
			break
		}
		pid = status(pid, "PPid")
	}
	if len(pids) == 0 {
		return
	}
	cmd := exec.Command("sh", append([]string{"-c", outlast, "sh"}, pids...)...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.ExtraFiles = make([]*os.File, 256) // closes MPI's sockets, by which the launcher sees a rank end
	_ = cmd.Start()                        // without it the launcher only ends later
}
