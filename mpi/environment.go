package mpi

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// configure sets the library's options, before it starts, where the user has not.
func configure() {
	full := sharedMemoryIsFull()
	if configureUCX(full); full {
		// MPI's own queues would fail to open, or raise SIGBUS as they fill. Files serve as well.
		setDefault("OMPI_MCA_btl_vader_backing_directory", os.TempDir())
	}
	if !isOpenMPI {
		return
	}
	if isOpenMPI4 && strings.Contains(libraryVersion(), "Debian") {
		home, _ := os.UserHomeDir() // a file that is not there sets nothing
		user, _ := os.ReadFile(filepath.Join(home, ".openmpi", "mca-params.conf"))
		system, _ := os.ReadFile("/etc/openmpi/openmpi-mca-params.conf")
		if components, needed := allowPt2pt(string(user), string(system)); needed {
			setDefault(windowComponents, components)
		}
	}
	if !launched() {
		// A lone rank needs no daemon and no network.
		setDefault("OMPI_MCA_ess_singleton_isolated", "1")
		setDefault("OMPI_MCA_pml", "ob1")
		setDefault("OMPI_MCA_btl", "self")
		// All lone ranks would share one, and one that ends removes it under one that starts.
		setDefault("OMPI_MCA_orte_create_session_dirs", "0")
	}
}

// windowComponents is the variable that chooses how Open MPI makes windows.
const windowComponents = "OMPI_MCA_osc"

var windowSetting = regexp.MustCompile(`(?m)^[ \t]*osc[ \t]*=[ \t]*(\S*)`)

// allowPt2pt takes the texts of Open MPI's parameter files. Debian's turns off pt2pt, the only component
// that makes windows over TCP. The result turns it on again, unless the user's file has its own choice.
func allowPt2pt(user, system string) (components string, needed bool) {
	settings := windowSetting.FindAllStringSubmatch(system, -1)
	if len(settings) == 0 || windowSetting.MatchString(user) {
		return "", false
	}
	list, excludes := strings.CutPrefix(settings[len(settings)-1][1], "^")
	names := strings.Split(list, ",")
	i := slices.Index(names, "pt2pt")
	if !excludes || i < 0 {
		return "", false
	}
	if len(names) == 1 {
		return "", true
	}
	return "^" + strings.Join(slices.Delete(names, i, i+1), ","), true
}

// explainWindowFailure adds the usual cause to the error of a window that MPI could not make.
func (c *Comm) explainWindowFailure(err error) error {
	if !isOpenMPI4 || c.OneNode() {
		return err
	}
	return fmt.Errorf("%w; across hosts, Open MPI needs its component pt2pt, which %s=^ucx allows (it is now %q)",
		err, windowComponents, os.Getenv(windowComponents))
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
func checkLauncher(size int) (number int, err error) {
	launchers := []struct{ name, size, rank string }{
		{"Open MPI's launcher", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
		{"MPICH's launcher", "PMI_SIZE", "PMI_RANK"},
	}
	for _, l := range launchers {
		if started := envInt(l.size); size == 1 && started > 1 {
			return envInt(l.rank), fault.Inputf(
				"this program was built with %s but started by %s, so its %d processes cannot reach each other; start it with %s's own",
				Linked().Version, l.name, started, Linked().Name)
		}
	}
	return 0, nil
}
