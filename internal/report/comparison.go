// Package report turns measurements into tables and self-contained HTML pages. It does not communicate.
package report

// The names of the rungs of Liu's ladder, which a page sets against each other.
const (
	LiuBaseline   = "liu-baseline"
	LiuCompressed = "liu-compressed"
	LiuPruned     = "liu-pruned"
)

// Comparison is several variants' searches of one graph from the same roots. Its JSON is part of what compare prints.
type Comparison struct {
	Roots     []string  `json:"roots"`
	Rounds    int       `json:"rounds"`
	Validated bool      `json:"validated"`
	Baseline  string    `json:"baseline"`
	Variants  []Variant `json:"variants"`

	Setting `json:"-"`
	// Traced is the index of the root whose search the variants' Levels describe.
	Traced   int      `json:"-"`
	Matrices []Matrix `json:"-"`
}

// Setting is what a comparison searched, and on what.
type Setting struct {
	Graph, Partition string
	Vertices, Edges  int64
	Directed         bool

	Ranks, Threads int
	Hosts          []string
	MPI, CPU       string
	// Oversubscribed says that some host ran more threads than it has CPUs.
	Oversubscribed bool
	// Command is the program and its arguments.
	Command []string
	Notices []string
}

// Variant is what one set of search options measured.
type Variant struct {
	Name      string `json:"name"`
	Variant   string `json:"variant"`
	Kind      Kind   `json:"kind"`
	Layout    string `json:"layout"`
	Grid      string `json:"grid"`
	Codec     string `json:"codec"`
	Prune     bool   `json:"prune"`
	Direction string `json:"direction"`
	Transport string `json:"transport"`

	// Seconds and TEPS are medians over the searches.
	Seconds float64 `json:"seconds"`
	Spread  Spread  `json:"spread"`
	TEPS    float64 `json:"teps"`
	// Speedup is the baseline's Seconds over this variant's.
	Speedup float64 `json:"speedup"`
	// BytesSent and Messages are means over the searches, and Split over those between the quartiles.
	BytesSent int64 `json:"bytes_sent"`
	Messages  int64 `json:"messages"`
	Split     Split `json:"split"`

	Levels []Level `json:"-"`
	// Traffic is the mean bytes that each group of consecutive ranks moved to or from each other group.
	Traffic Square `json:"-"`
}

// Kind is how a variant communicates.
type Kind string

// The values of [Kind].
const (
	OneSided Kind = "one-sided"
	TwoSided Kind = "two-sided"
	Serial   Kind = "serial"
)

// Spread is the extremes and quartiles of the searches' seconds.
type Spread struct {
	Min float64 `json:"min"`
	Q1  float64 `json:"q1"`
	Q3  float64 `json:"q3"`
	Max float64 `json:"max"`
}

// Split is the seconds that the average rank spent on each part of a search's levels.
type Split struct {
	Compute       float64 `json:"compute"`
	Communication float64 `json:"communication"`
	Codec         float64 `json:"codec"`
	Waiting       float64 `json:"waiting"`
}

// Level is one level of one search, over all ranks.
type Level struct {
	BottomUp                                   bool
	Frontier, RawBytes, PrunedBytes, WireBytes int64
}

// Square is a square table of counts, row by row.
type Square struct {
	Side  int
	Cells []int64
}

// NewSquare returns a table of zeros.
func NewSquare(side int) Square { return Square{side, make([]int64, side*side)} }

// Matrix is a coarse picture of the adjacency matrix under one layout. A row is a source and a column a target.
// Both are grouped by owner, so that each rank's arcs form one rectangle.
type Matrix struct {
	Layout, Grid string
	// ByID has each owner's vertices in the input's order, and ByDegree in the order in which they are stored.
	ByID, ByDegree Square
	Blocks         []Block // by rank
}

// Block is one rank's rectangle of a [Matrix], in fractions of its side.
type Block struct {
	Top, Bottom, Left, Right float64
	Arcs                     int64
}

// searches is the number of timed searches of each variant.
func (c *Comparison) searches() int { return len(c.Roots) * c.Rounds }

// named returns the variant of that name, or nil.
func (c *Comparison) named(name string) *Variant {
	for i := range c.Variants {
		if c.Variants[i].Name == name {
			return &c.Variants[i]
		}
	}
	return nil
}

// transportOf returns the transport of all the variants of a kind, or nothing if they differ.
func (c *Comparison) transportOf(kind Kind) (transport string) {
	for _, v := range c.Variants {
		if v.Kind != kind {
			continue
		}
		if transport != "" && transport != v.Transport {
			return ""
		}
		transport = v.Transport
	}
	return transport
}

// fastest returns the variant of a kind with the least median time, or nil if there is none.
func (c *Comparison) fastest(kind Kind) *Variant {
	var best *Variant
	for i := range c.Variants {
		if v := &c.Variants[i]; v.Kind == kind && (best == nil || v.Seconds < best.Seconds) {
			best = v
		}
	}
	return best
}
