package projection

import "slices"

// The tunings with which the variant auto picks its hubs in package bfs, when it has no memory to spare.
const (
	hubArcsPerRank = 64
	hubShareOfArcs = 1.0 / 4
	hubNameBytes   = 4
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

// withoutHubs returns the vertices of the frontier that are left to claim from, and how many hubs each rank names.
func (s *searcher) withoutHubs(frontier census) (light census, named float64) {
	light = slices.Clone(frontier)
	for class, hubs := range s.spread {
		heavy := frontier[class] * hubs / s.vertices[class]
		light[class], named = light[class]-heavy, named+heavy/s.ranks
	}
	return light, named
}
