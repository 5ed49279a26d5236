package bfs

import (
	"math/bits"
	"slices"
	"time"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// What the parts of a step cost, in nanoseconds on one core. Only their ratios matter.
const (
	pushRowCost  = 10.0 // finding the arcs of a frontier vertex
	pushArcCost  = 0.5  // testing one of them
	pushFindCost = 10.0 // claiming a vertex
	pullSlotCost = 0.03 // sharing and sweeping the bitmaps, for each vertex, visited or not
	pullRowCost  = 3.0  // probing an unvisited vertex
	pullArcCost  = 0.5  // testing one more of its arcs
	pullFindCost = 2.0  // writing a parent
)

// exactWords is how many words of hubs are weighed vertex by vertex in a large frontier. After them the degrees
// within a word hardly differ.
const exactWords = 16

// A deep search is measured only at every coastLevels-th level after the first coastAfter. That spares it a
// synchronisation a level, and costs a few empty levels at the end. No degree may reach 2^coastDegreeBits, or the
// frontier could explode unseen.
const coastAfter, coastLevels, coastDegreeBits = 32, 8, 5

// extent is the size of a set of vertices over all ranks.
type extent struct{ vertices, arcs int64 }

// compass chooses the direction of each level, from the sizes of the frontier and of what is still unvisited.
// All ranks see the same sizes, and so choose alike.
type compass struct {
	comm      *mpi.Comm
	cost      *pgas.Cost
	fixed     Direction
	degrees   []uint32
	wordArcs  []int64  // by word of slots
	classes   []extent // the vertices of all ranks, by the number of bits in their degree
	all, left extent
	last      extent // the frontier when it was last measured
	depth     int
	mayCoast  bool
	coasted   int64 // this rank's vertices in the levels since then
}

func newCompass(g *graph.Graph, fixed Direction, cost *pgas.Cost) (*compass, error) {
	c := &compass{comm: g.Comm(), cost: cost, fixed: fixed, degrees: g.Degrees()}
	c.wordArcs = make([]int64, (len(c.degrees)+63)/64)
	var classes [2 * 33]int64
	for slot, degree := range c.degrees {
		c.wordArcs[slot/64] += int64(degree)
		classes[2*bits.Len32(degree)]++
		classes[2*bits.Len32(degree)+1] += int64(degree)
	}
	err := mpi.Allreduce(c.comm, mpi.Sum, classes[:])
	c.mayCoast = slices.Max(classes[2*(coastDegreeBits+1):]) == 0
	for class := range slices.Chunk(classes[:], 2) {
		if class[0] > 0 {
			c.classes = append(c.classes, extent{class[0], class[1]})
			c.all = extent{c.all.vertices + class[0], c.all.arcs + class[1]}
		}
	}
	return c, err
}

// start returns the first frontier, which is a root with that many arcs.
func (c *compass) start(rootArcs int64) extent {
	c.left, c.last, c.depth, c.coasted = c.all, extent{1, rootArcs}, 0, 0
	c.visit(c.last)
	return c.last
}

func (c *compass) visit(e extent) {
	c.left = extent{max(c.left.vertices-e.vertices, 0), max(c.left.arcs-e.arcs, 0)}
}

func (c *compass) choose(frontier extent) Direction {
	if c.fixed != Switching {
		return c.fixed
	}
	if frontier.arcs == 0 || c.depth == 0 {
		return TopDown
	}
	arcs, unvisited, unvisitedArcs := float64(frontier.arcs), float64(c.left.vertices), float64(c.left.arcs)
	// The chance that an arc of an unvisited vertex meets the frontier, if arcs fell at random.
	meets := arcs / (arcs + unvisitedArcs)
	finds := min(unvisited*c.shareFound(meets), arcs)
	push := pushRowCost*float64(frontier.vertices) + pushArcCost*arcs + pushFindCost*finds
	pull := pullSlotCost*float64(c.all.vertices) + pullRowCost*unvisited +
		pullArcCost*min(unvisitedArcs, finds/meets) + pullFindCost*finds
	if pull < push {
		return BottomUp
	}
	return TopDown
}

// shareFound is the share of the vertices that have an arc which meets the frontier.
func (c *compass) shareFound(meets float64) float64 {
	var found float64
	for _, class := range c.classes {
		x := meets * float64(class.arcs) / float64(class.vertices)
		found += float64(class.vertices) * (1 - 1/(1+x+x*x/2)) // about 1 - e^-x, which not every CPU rounds alike
	}
	return found / float64(c.all.vertices)
}

// measure adds up the frontier over all ranks, after a step in that direction. All ranks call it, but while it coasts
// it repeats its last answer without communicating, so no step may rely on it as a barrier.
func (c *compass) measure(frontier *pgas.Frontier, after Direction) (extent, error) {
	c.depth++
	coasting := c.mayCoast && c.depth > coastAfter
	if coasting && after == TopDown && c.depth%coastLevels != 0 {
		c.coasted += int64(frontier.Len())
		return c.last, nil
	}
	sums := append(make([]int64, 0, 3), int64(frontier.Len()))
	if c.fixed == Switching {
		if sums = append(sums, c.weigh(frontier)); coasting {
			sums = append(sums, c.coasted)
		}
	}
	defer charge(&c.cost.Waiting, time.Now())
	err := mpi.Allreduce(c.comm, mpi.Sum, sums)
	sums = sums[:3]
	c.last, c.coasted = extent{sums[0], sums[1]}, 0
	c.visit(c.last)
	c.visit(extent{sums[2], sums[2] * (c.all.arcs / max(c.all.vertices, 1))})
	return c.last, err
}

// weigh estimates the arcs out of this rank's part of the frontier.
func (c *compass) weigh(frontier *pgas.Frontier) (arcs int64) {
	if frontier.Sparse() {
		for _, slot := range frontier.Members() {
			if slot < 64*exactWords {
				arcs += 64 * int64(c.degrees[slot])
			} else {
				arcs += c.wordArcs[slot/64]
			}
		}
		return arcs / 64
	}
	for i, word := range frontier.Words() {
		if i >= exactWords {
			arcs += int64(bits.OnesCount64(word)) * c.wordArcs[i]
			continue
		}
		for ; word != 0; word &= word - 1 {
			arcs += 64 * int64(c.degrees[64*i+bits.TrailingZeros64(word)])
		}
	}
	return arcs / 64
}
