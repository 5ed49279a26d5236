package bfs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// Variant is a way to communicate.
type Variant uint8

// The first four variants are one-sided.
const (
	// Auto puts frontiers, and batches of claims, into the peers' windows. It needs no remote atomic, and no reply.
	// In 1D it keeps a second copy of the hubs' arcs, at most a quarter of all, so that those need no claims.
	Auto Variant = iota
	// FetchOr claims by remote fetch-or on the global visited bitmap. The winner puts the parent.
	FetchOr
	// Accumulate claims by OR on the bitmap and MAX on the parent, with no reply.
	Accumulate
	// Put shares the frontier by puts in both directions, so that in 1D nothing is claimed (Liu, 2020).
	// Its top-down steps need a second copy of the arcs.
	Put
	// Packed streams two-sided messages from a second copy of the arcs, grouped by destination (Osipov and Daryin, 2016).
	Packed
	// Alltoallv claims by two-sided pairs of vertex and parent (Buluç and Madduri, 2011).
	Alltoallv
	// Allgather is Put with two-sided collectives. Top-down, with no codec and no pruning, it is Liu's baseline.
	Allgather
	// Serial is the textbook's queue, on one thread of one rank.
	Serial
)

var variantNames = []string{"auto", "fetch-or", "accumulate", "put", "packed", "alltoallv", "allgather", "serial"}

// String gives the name that [ParseVariant] takes.
func (v Variant) String() string { return nameOf(v, variantNames) }

// OneSided reports whether the variant moves its data through windows.
func (v Variant) OneSided() bool { return v <= Put }

// ParseVariant returns the variant of a name such as "fetch-or".
func ParseVariant(name string) (Variant, error) {
	return parseName[Variant]("variant", name, variantNames)
}

// Direction says which way a level is expanded.
type Direction uint8

// Switching takes for each level whichever direction is expected to cost less.
const (
	Switching Direction = iota
	TopDown
	BottomUp
	directions
)

var directionNames = []string{"auto", "top-down", "bottom-up"}

// String gives the name that [ParseDirection] takes.
func (d Direction) String() string { return nameOf(d, directionNames) }

// ParseDirection returns the direction named "auto", "top-down" or "bottom-up".
func ParseDirection(name string) (Direction, error) {
	return parseName[Direction]("direction", name, directionNames)
}

func nameOf[T ~uint8](value T, names []string) string {
	if int(value) >= len(names) {
		return fmt.Sprintf("%T(%d)", value, uint8(value))
	}
	return names[value]
}

func parseName[T ~uint8](kind, name string, names []string) (T, error) {
	if i := slices.Index(names, name); i >= 0 {
		return T(i), nil
	}
	return 0, fault.Inputf("unknown %s %q: choose from %s", kind, name, strings.Join(names, ", "))
}

// Options say how to search, and are the same on every rank. The zero value is the fastest.
type Options struct {
	Variant   Variant
	Direction Direction
	// Codec compresses the frontiers that are shared.
	Codec compress.Codec
	// Unpruned shares the whole frontier with every peer.
	Unpruned bool
	// Transport carries the windows of a one-sided variant.
	Transport window.Transport
	// Deterministic makes each parent the largest of the candidates, whatever the other options and the ranks.
	Deterministic bool
}

// Check says why the options make no sense for a graph on that grid, if they do not. It does not communicate.
func (o Options) Check(grid pgas.Grid) error {
	switch ranks := grid.Rows * grid.Columns; {
	case o.Variant > Serial || o.Direction >= directions:
		return fault.Inputf("there is no variant %v with direction %v", o.Variant, o.Direction)
	case o.Variant == Serial && ranks > 1:
		return fault.Inputf("the variant serial runs on one rank, and this job has %d", ranks)
	case o.Variant == Serial && o.Direction == BottomUp:
		return fault.Inputf("the variant serial is a queue, and has no direction bottom-up")
	case o.Variant == Packed && grid.Rows > 1:
		return fault.Inputf("the variant packed groups a rank's own edges by destination, so it needs the layout 1d, not a %v grid", grid)
	case o.Variant == Packed && (o.Codec != compress.Auto || o.Unpruned):
		return fault.Inputf("the variant packed sends edges and no frontier bitmaps, so it has no codec or pruning to choose")
	case o.twoSided() && o.Transport == window.Shared:
		return fault.Inputf("the variant %v is two-sided and uses no windows, so it cannot run on the transport shared", o.Variant)
	}
	return nil
}

func (o Options) atomic() bool { return o.Variant == FetchOr || o.Variant == Accumulate }

func (o Options) twoSided() bool { return !o.Variant.OneSided() && o.Variant != Serial }

func (o Options) allows(d Direction) bool { return o.Direction == Switching || o.Direction == d }

func (o Options) route() pgas.Route {
	switch o.Variant {
	case Alltoallv:
		return pgas.ByAlltoallv
	case Allgather:
		return pgas.ByAllgather
	default:
		return pgas.ByPut
	}
}
