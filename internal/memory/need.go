// Package memory estimates what a graph needs and finds what the job has, so that a job that cannot fit is refused
// at once instead of being killed later.
package memory

import (
	"math"

	"github.com/dustin/go-humanize"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// Sizes are floating-point numbers of bytes, because a header may declare more than 64 bits can count.

// What building and searching a graph takes, over all ranks.
const (
	bytesPerTuple  = 9
	bytesPerVertex = 24
	// bytesPerLinked is what a vertex takes on top of that if it has an edge.
	bytesPerLinked = 60
	// bytesPerSearched is what a vertex takes in each searcher after the first.
	bytesPerSearched = 48
	// denseAbove is the density from which a matrix of bits is smaller than lists of 32-bit neighbours.
	denseAbove = 1.0 / 32
)

// ForSparse is the memory in which a graph is built and searched, beside whatever holds its input.
func ForSparse(vertices, tuples int64) float64 {
	linked := min(float64(vertices), 2*float64(tuples))
	return bytesPerVertex*float64(vertices) + bytesPerLinked*linked + bytesPerTuple*float64(tuples)
}

// ForMatrix is the same for a graph that can be read as a matrix of bits.
func ForMatrix(vertices, tuples int64, density float64) float64 {
	if density <= denseAbove {
		return ForSparse(vertices, tuples)
	}
	return float64(vertices) * (bytesPerVertex + bytesPerLinked + float64(vertices)/8)
}

// ForStored is the memory for a graph whose tuples stay in memory, as those of a file do.
func ForStored(vertices, tuples int64) float64 {
	stored := 8.0
	if vertices > math.MaxUint32 {
		stored = 12
	}
	return ForSparse(vertices, tuples) + stored*float64(tuples)
}

// Searches is what a job keeps at once. The estimates above allow for one layout, one searcher and no copy.
type Searches struct {
	Layouts, Searchers int
	// Copies counts the further copies of the arcs, which some variants keep.
	Copies int
}

// Beyond is the memory that s takes on top of a graph's estimate.
func (s Searches) Beyond(vertices, tuples int64, directed bool) float64 {
	n, arcs := float64(vertices), float64(tuples)
	if !directed {
		arcs *= 2
	}
	oneCopy := min(4*arcs, n*n/8) // as lists, or as a matrix of bits
	oneLayout := oneCopy + bytesPerVertex*n
	if directed {
		oneLayout += oneCopy
	}
	return float64(s.Layouts-1)*oneLayout + float64(s.Searchers-1)*bytesPerSearched*n + float64(s.Copies)*oneCopy
}

// ForNumbering is the memory in which the ids in the threads' tables are sorted, beside the stored tuples.
func ForNumbering(tuples, tableBytes int64) float64 {
	const copies = 4 // the tables, what is sent, what is received, and the sort
	return 8*float64(tuples) + copies*float64(tableBytes)
}

// Check refuses, as bad input, something that needs more than the job has.
func Check(what string, needs, has float64) error {
	if needs <= has {
		return nil
	}
	return fault.Inputf("%s needs about %s of memory, and this job has %s: use more hosts or a smaller graph",
		what, size(needs), size(has))
}

func size(bytes float64) string {
	const exbibyte = 1 << 60
	if bytes >= 8*exbibyte {
		return humanize.Commaf(math.Round(bytes/exbibyte)) + " EiB"
	}
	return humanize.IBytes(uint64(bytes))
}
