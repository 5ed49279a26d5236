// Package projection estimates what a search of a Kronecker graph communicates, on more ranks than can be run.
//
// It simulates searches on classes of vertices that have the same expected degree, works out what each variant's
// exchanges would carry in them, scales that to the bytes that a real job counted, and prices it as α + nβ.
package projection

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph/generate"
)

// heavyHalf is the chance that a bit of an edge's end is 0, which is A + B of the Graph500 initiator.
const heavyHalf = 0.76

// The search's own rule for the direction weighs several costs. On these graphs it comes down to two thresholds.
const (
	// bottomUpFromArcs is the frontier's share of all arcs from which a search goes bottom-up.
	bottomUpFromArcs = 0.1
	// bottomUpWhileVertices is the frontier's share of the vertices that have an edge down to which it stays so.
	bottomUpWhileVertices = 1.0 / 400
)

// census has a number of vertices for each class, the heaviest class first.
type census []float64

func (c census) total() (sum float64) {
	for _, vertices := range c {
		sum += vertices
	}
	return sum
}

// kron is a Kronecker graph in which class k is the vertices whose unscrambled number has k bits set.
// Two vertices are joined independently of all others, by the product of their weights (Chung and Lu).
type kron struct {
	vertices census
	weights  []float64 // the expected degree, with repeats
	degrees  []float64 // and without
	arcs     float64
	misses   map[float64][][]float64 // see reach
}

func newKron(scale int) *kron {
	g := &kron{arcs: math.Ldexp(2*generate.EdgeFactor, scale), misses: map[float64][][]float64{}}
	for k, size := 0, 1.0; k <= scale; k, size = k+1, size*float64(scale-k)/float64(k+1) {
		g.vertices = append(g.vertices, math.Round(size))
		g.weights = append(g.weights, g.arcs*math.Pow(heavyHalf, float64(scale-k))*math.Pow(1-heavyHalf, float64(k)))
	}
	for class := range g.vertices {
		g.degrees = append(g.degrees, g.degree(class, g.vertices))
	}
	return g
}

// joined is the chance of an edge between two vertices of some classes.
func (g *kron) joined(i, j int) float64 { return -math.Expm1(-g.weights[i] * g.weights[j] / g.arcs) }

// degree is the expected number of neighbours in a set, for a vertex of a class.
func (g *kron) degree(class int, set census) (neighbours float64) {
	for other, vertices := range set {
		neighbours += vertices * g.joined(class, other)
	}
	return neighbours
}

// arcsOf is the expected number of distinct arcs out of a set.
func (g *kron) arcsOf(set census) (arcs float64) {
	for class, vertices := range set {
		arcs += vertices * g.degrees[class]
	}
	return arcs
}

// reach is, for a vertex of each class, the chance of a neighbour in one part of a set that is dealt out at random.
func (g *kron) reach(set census, parts float64) []float64 {
	if g.misses[parts] == nil {
		for i := range set {
			logs := make([]float64, len(set))
			for j := range logs {
				logs[j] = max(math.Log1p(-g.joined(i, j)/parts), -100) // not -Inf, which an empty class would turn into NaN
			}
			g.misses[parts] = append(g.misses[parts], logs)
		}
	}
	chances := make([]float64, len(set))
	for i, logs := range g.misses[parts] {
		for j, vertices := range set {
			chances[i] += vertices * logs[j]
		}
		chances[i] = -math.Expm1(chances[i])
	}
	return chances
}

// times returns the vertices of a set that are expected to meet a chance.
func (c census) times(chances []float64) census {
	product := slices.Clone(c)
	for class := range product {
		product[class] *= chances[class]
	}
	return product
}

// plus returns the union with a set that shares no vertex with c.
func (c census) plus(other census) census {
	sum := slices.Clone(c)
	for class := range sum {
		sum[class] += other[class]
	}
	return sum
}

// slots are the vertices that have an edge.
func (g *kron) slots() census { return g.vertices.times(g.reach(g.vertices, 1)) }

// level is one step of a search. Its unvisited vertices include the next frontier, and those with no edge.
type level struct {
	frontier, unvisited, next census
	bottomUp                  bool
}

// search draws the levels from a random root that has a neighbour.
func (g *kron) search(random *rand.Rand) []level {
	slots := g.slots()
	root, place := 0, random.Float64()*slots.total()
	for ; root < len(slots)-1 && place >= slots[root]; root++ {
		place -= slots[root]
	}
	l := level{frontier: make(census, len(slots)), unvisited: slices.Clone(g.vertices)}
	l.frontier[root], l.unvisited[root] = 1, l.unvisited[root]-1

	var levels []level
	for l.frontier.total() > 0 {
		l.next = make(census, len(slots))
		left := slices.Clone(l.unvisited)
		for class, chance := range g.reach(l.frontier, 1) {
			l.next[class] = binomial(random, l.unvisited[class], chance)
			left[class] -= l.next[class]
		}
		if len(levels) == 0 && l.next.total() == 0 {
			continue // this draw gave the root no neighbour
		}
		l.bottomUp = g.arcsOf(l.frontier) > bottomUpFromArcs*g.arcs || l.bottomUp && l.frontier.total() > bottomUpWhileVertices*slots.total()
		levels = append(levels, l)
		l.frontier, l.unvisited = l.next, left
	}
	return levels
}

// binomial draws the number of successes, or gives their mean where there are too many for chance to matter.
func binomial(random *rand.Rand, trials, chance float64) (successes float64) {
	const many = 100
	if trials*chance > many {
		return math.Round(trials * chance)
	}
	for at := failures(random, chance); at < trials; at += 1 + failures(random, chance) {
		successes++
	}
	return successes
}

// failures draws the number of trials before the next success.
func failures(random *rand.Rand, chance float64) float64 {
	if chance <= 0 {
		return math.Inf(1)
	}
	return math.Floor(random.ExpFloat64() / -math.Log1p(-min(chance, 1)))
}
