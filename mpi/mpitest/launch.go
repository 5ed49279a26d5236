package mpitest

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
)

const (
	// launcherVariable names a launcher, with any options, to use in place of the usual one.
	launcherVariable = "MPITEST_LAUNCHER"
	// timeoutVariable replaces defaultTimeout.
	timeoutVariable = "MPITEST_TIMEOUT"
	// yieldVariable makes Open MPI offer its CPU to others while it waits.
	yieldVariable = "OMPI_MCA_mpi_yield_when_idle"
	// defaultTimeout bounds one launch. More tolerates a busy machine; less reports a hang sooner.
	defaultTimeout = 2 * time.Minute
)

// Supports reports whether tests run on that many ranks. MPICH spins while it
// waits, which makes it crawl with more ranks than cores, so it stops at two.
func Supports(ranks int) bool { return ranks <= 2 || mpi.Linked().Name != "MPICH" }

// Command returns a command that runs program on that many ranks of this
// machine, under the launcher of the MPI that the test is linked with. With 0
// ranks it runs the program without a launcher. The job is ended when the test
// ends or its time is up. The test is skipped unless [Supports] allows the count.
func Command(tb testing.TB, ranks int, program string, args ...string) *exec.Cmd {
	tb.Helper()
	if !Supports(ranks) {
		tb.Skipf("%s is not tested on %d ranks", mpi.Linked().Name, ranks)
	}
	if ranks > 0 {
		words := append(launcher(), "-n", strconv.Itoa(ranks), program)
		program, args = words[0], append(words[1:], args...)
	}
	ctx, cancel := context.WithTimeout(tb.Context(), timeLimit(tb))
	tb.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = append(environment(), os.Environ()...)
	// A launcher that is killed outright leaves its ranks running.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	return cmd
}

func timeLimit(tb testing.TB) time.Duration {
	tb.Helper()
	text := os.Getenv(timeoutVariable)
	if text == "" {
		return defaultTimeout
	}
	limit, err := time.ParseDuration(text)
	if err != nil {
		tb.Fatalf("%s: %v", timeoutVariable, err)
	}
	return limit
}

func launcher() []string {
	if words := strings.Fields(os.Getenv(launcherVariable)); len(words) > 0 {
		return words
	}
	// Debian installs each MPI's launcher under a name of its own.
	own := "mpiexec." + strings.ToLower(strings.ReplaceAll(mpi.Linked().Name, " ", ""))
	if _, err := exec.LookPath(own); err == nil {
		return []string{own}
	}
	return []string{"mpiexec"}
}

// environment lets any user run any number of ranks, and keeps them on
// loopback. Variables that are already set take precedence.
func environment() []string {
	return []string{
		"OMPI_ALLOW_RUN_AS_ROOT=1",
		"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"OMPI_MCA_rmaps_base_oversubscribe=1",
		"PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe",
		yieldVariable + "=1",
		"OMPI_MCA_hwloc_base_binding_policy=none",
		"OMPI_MCA_orte_execute_quiet=1",
		"OMPI_MCA_odls_base_sigkill_timeout=0",
		"OMPI_MCA_pml=ob1",
		"OMPI_MCA_btl=self,vader,tcp",
		"OMPI_MCA_btl_tcp_if_include=lo",
		"OMPI_MCA_oob_tcp_if_include=lo",
		"HYDRA_IFACE=lo",
		"UCX_NET_DEVICES=lo",
		// A third of a launch goes on probing devices, loading unused plug-ins and filling a shared store.
		"HWLOC_PLUGINS_PATH=" + os.DevNull,
		"HWLOC_COMPONENTS=-x86,-linux:pci,-linux:io",
		"PMIX_MCA_gds=hash",
		"OMPI_MCA_coll=basic,tuned,libnbc,self",
		"OMPI_MCA_shmem=mmap",
	}
}
