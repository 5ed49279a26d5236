package bfs

import (
	"math"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/probe"
)

// cachedParents is the most parents that a search still finds in the cache after their reset.
const cachedParents = 1 << 20

// guesses are the parents that a search begins with. Copying them is bound by memory, so they are narrow if they can be.
type guesses struct {
	narrow []int32
	wide   []int64
}

// newGuesses has -1 at each place.
func newGuesses(places int, vertices int64) (g guesses) {
	if vertices <= math.MaxInt32 {
		g.narrow = hugemem.Make[int32](places)
	} else {
		g.wide = hugemem.Make[int64](places)
	}
	for place := range places {
		g.set(place, -1)
	}
	return g
}

func (g *guesses) set(place int, parent int64) {
	if g.wide != nil {
		g.wide[place] = parent
	} else {
		g.narrow[place] = int32(parent)
	}
}

// copyTo overwrites parents[lo:hi].
func (g *guesses) copyTo(parents []int64, lo, hi int) {
	if g.wide != nil {
		copy(parents[lo:hi], g.wide[lo:])
	} else {
		probe.Widen(parents[lo:], g.narrow[lo:hi], len(parents) > cachedParents)
	}
}
