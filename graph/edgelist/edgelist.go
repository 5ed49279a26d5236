// Package edgelist is the form in which generators and files hand a graph to its builder and its validators.
// It needs neither MPI nor cgo.
package edgelist

// Edge joins two vertices, which are numbered from 0.
type Edge struct{ From, To int64 }

// List is a sequence of edges, cut into chunks of at most a few hundred thousand.
// It may hold self-loops and repeats. A chunk can be read any number of times, from any goroutine.
type List interface {
	// Chunks is the number of chunks.
	Chunks() int
	// AppendChunk appends the edges of chunk i to dst.
	AppendChunk(dst []Edge, i int) []Edge
}

// StripRows is the number of rows in one strip of a [Matrix].
const StripRows = 64

// Matrix is an undirected graph whose adjacency matrix can be read as bits, without listing the edges.
// The matrix is symmetric and its diagonal is clear. Goroutines may share it.
type Matrix interface {
	// Density is the expected fraction of bits that are set.
	Density() float64
	// ReadStrip fills dst with the rows from strip*StripRows on, one after another, each of ⌈vertices/64⌉ words.
	// Bit v%64 of a row's word v/64 stands for column v. Rows and columns past the last vertex are clear.
	ReadStrip(dst []uint64, strip int64)
}
