package mpi

/*
#include "binding.h"
#if defined(OPEN_MPI)
enum { IS_OPEN_MPI = 1, IS_MPICH = 0, MAJOR = OMPI_MAJOR_VERSION, MINOR = OMPI_MINOR_VERSION };
#elif defined(MPICH)
enum { IS_OPEN_MPI = 0, IS_MPICH = 1, MAJOR = MPICH_NUMVERSION / 10000000, MINOR = MPICH_NUMVERSION / 100000 % 100 };
#else
enum { IS_OPEN_MPI = 0, IS_MPICH = 0, MAJOR = 0, MINOR = 0 };
#endif
*/
import "C"

import (
	"bytes"
	"os"
	"slices"
	"strings"
)

const (
	isOpenMPI  = C.IS_OPEN_MPI != 0
	isOpenMPI4 = isOpenMPI && C.MAJOR <= 4
	isMPICH    = C.IS_MPICH != 0
)

// Library describes the MPI that the program is linked with.
type Library struct {
	// Name is "Open MPI", "MPICH" (for its derivatives too) or "MPI".
	Name string
	// Version is the library's own name and version, such as "Open MPI v4.1.4".
	Version string
	// SlowBulkFetch says that a fetch-and-op on a run of words costs far more a
	// word than a put, so that an algorithm with the choice should use puts.
	SlowBulkFetch bool
	// EagerPuts says that a put reaches its target after a local flush alone, which the standard leaves open.
	EagerPuts bool
}

// Linked describes the MPI library. Any goroutine may call it, before [Run] too.
func Linked() Library {
	version, _, _ := strings.Cut(libraryVersion(), "\n")
	version, _, _ = strings.Cut(version, ",")
	version = strings.Join(strings.Fields(strings.Replace(version, "Version:", "", 1)), " ")

	library := Library{Name: "MPI", Version: version, SlowBulkFetch: isMPICH, EagerPuts: isOpenMPI || isMPICH}
	if isOpenMPI {
		library.Name = "Open MPI"
	} else if isMPICH {
		library.Name = "MPICH"
	}
	return library
}

// shutdownCanHang is true of MPICH 4.0 and 4.1 on UCX: see [job.finalizeWarily].
func shutdownCanHang() bool {
	return isMPICH && C.MAJOR == 4 && C.MINOR < 2 && strings.Contains(libraryVersion(), "ch4:ucx")
}

func libraryVersion() string {
	var text [C.MPI_MAX_LIBRARY_VERSION_STRING]C.char
	var length C.int
	C.MPI_Get_library_version(&text[0], &length)
	return C.GoString(&text[0])
}

// Host is the name of the host that a rank runs on. It is not collective.
func (c *Comm) Host(rank int) string { return c.job.hosts[c.members[rank].world] }

func (j *job) learnHosts() error {
	var mine [64]byte        // the longest name that Linux allows
	name, _ := os.Hostname() // a host without a name is reported as such
	copy(mine[:], name)
	all := make([]byte, len(mine)*j.world.size)
	if err := allgather(j.world, mine[:], all); err != nil {
		return err
	}
	for name := range slices.Chunk(all, len(mine)) {
		j.hosts = append(j.hosts, string(bytes.TrimRight(name, "\x00")))
	}
	return nil
}

// Notices lists, once each, the fallbacks that this rank has taken part in so
// far, as sentences for the user. It is not collective.
func (c *Comm) Notices() []string { return slices.Clone(c.job.notices) }

func (j *job) notice(text string) {
	if !slices.Contains(j.notices, text) {
		j.notices = append(j.notices, text)
	}
}
