package projection

import (
	"math"
	"slices"
)

// The tunings with which the variant auto picks its hubs in package bfs, and the levels in which it shares them.
const (
	hubArcsPerRank    = 64
	hubShareOfArcs    = 1.0 / 3
	spreadArcsPerRank = 1 << 13
)

// hubs returns the vertices whose arcs the variant auto spreads over the ranks in 1d.
func (g *kron) hubs(ranks float64) census {
	hubs, room := make(census, len(g.vertices)), hubShareOfArcs*g.arcsOf(g.vertices)
	for class, vertices := range g.vertices {
		if degree := g.degrees[class]; degree >= hubArcsPerRank*ranks {
			hubs[class] = min(vertices, max(room/degree, 0))
			room -= vertices * degree
		}
	}
	return hubs
}

// shareHubs books the frontier's hubs, which go to every rank, and returns the vertices that are left to claim from.
func (s *searcher) shareHubs(frontier census, all *line) (light census) {
	if s.spread.total() == 0 || s.Direction == "auto" && s.arcsOf(frontier) < spreadArcsPerRank*s.ranks {
		return frontier
	}
	heavy, light := slices.Clone(frontier), slices.Clone(frontier)
	for class, hubs := range s.spread {
		heavy[class] *= hubs / s.vertices[class]
		light[class] -= heavy[class]
	}
	chance := -math.Expm1(-heavy.total() / s.ranks)
	s.mail(all, chance, chance*s.encodedBytes(s.spread, heavy, chance))
	return light
}
