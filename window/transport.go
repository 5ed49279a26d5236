package window

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Transport is the way in which a window reaches other ranks' memory.
type Transport uint8

const (
	// Auto is Shared if all ranks are on one node and its shared memory has
	// room, and otherwise MPI. A lack of room is told in [mpi.Comm.Notices].
	Auto Transport = iota
	// Shared uses loads, stores and CPU atomics. All ranks must be on one node.
	Shared
	// MPI makes every access an MPI call.
	MPI
)

var (
	transportNames = []string{Auto: "auto", Shared: "shared", MPI: "mpi"}
	sharings       = []mpi.Sharing{Auto: mpi.PreferShared, Shared: mpi.MustShare, MPI: mpi.NeverShare}
)

// String gives the name that [ParseTransport] reads.
func (t Transport) String() string {
	if t > MPI {
		return fmt.Sprintf("Transport(%d)", uint8(t))
	}
	return transportNames[t]
}

// ParseTransport reads "auto", "shared" or "mpi".
func ParseTransport(name string) (Transport, error) {
	i := slices.Index(transportNames, name)
	if i < 0 {
		return Auto, fault.Inputf("unknown transport %q: choose one of %s", name, strings.Join(transportNames, ", "))
	}
	return Transport(i), nil
}
