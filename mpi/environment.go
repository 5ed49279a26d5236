package mpi

import (
	"os"
	"strconv"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// configure sets the library's options, before it starts, where the user has not.
func configure() {
	if !isOpenMPI {
		return
	}
	if isOpenMPI4 {
		// Debian turns off osc/pt2pt, the only component that makes windows over TCP.
		setDefault("OMPI_MCA_osc", "^ucx")
	}
	if !launched() {
		// A lone rank needs no daemon and no network.
		setDefault("OMPI_MCA_ess_singleton_isolated", "1")
		setDefault("OMPI_MCA_pml", "ob1")
		setDefault("OMPI_MCA_btl", "self")
	}
}

func setDefault(name, value string) {
	if _, set := os.LookupEnv(name); !set {
		_ = os.Setenv(name, value) // fails only for a malformed name
	}
}

func launched() bool {
	for _, name := range []string{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_STEP_ID"} {
		if os.Getenv(name) != "" {
			return true
		}
	}
	return false
}

// boundByDefault reports whether Open MPI has bound the ranks of a small job to a core each without being told to.
func boundByDefault() bool {
	for _, choice := range []string{
		"hwloc_base_binding_policy", "hwloc_base_cpu_set", "hwloc_base_cpu_list", "hwloc_base_bind_to_core",
		"rmaps_base_mapping_policy", "rmaps_base_cpus_per_rank", "rmaps_rank_file_path", "orte_rankfile",
	} {
		if os.Getenv("OMPI_MCA_"+choice) != "" {
			return false
		}
	}
	return os.Getenv("OMPI_MCA_orte_bound_at_launch") != "" && envInt("OMPI_COMM_WORLD_SIZE") <= 2
}

func envInt(name string) int {
	n, _ := strconv.Atoi(os.Getenv(name)) // 0 when it is not set
	return n
}

// checkLauncher finds out whether a launcher started several processes that MPI
// has not joined into one job. It also gives the number that the launcher knows this one by.
func checkLauncher(size int) (process int, err error) {
	launchers := []struct{ name, size, rank string }{
		{"Open MPI's launcher", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
		{"MPICH's launcher", "PMI_SIZE", "PMI_RANK"},
	}
	for _, l := range launchers {
		if started := envInt(l.size); size == 1 && started > 1 {
			return envInt(l.rank), fault.Inputf(
				"this program was built with %s but started by %s, so its %d processes cannot reach each other",
				Linked().Version, l.name, started)
		}
	}
	return 0, nil
}
