package graph_test

import (
	"fmt"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
)

const meshWidth, meshHeight = 600, 40

func meshEdges() (edges []edgelist.Edge) {
	for v := range int64(meshWidth * meshHeight) {
		if v%meshWidth > 0 {
			edges = append(edges, edgelist.Edge{From: v - 1, To: v})
		}
		if v >= meshWidth {
			edges = append(edges, edgelist.Edge{From: v - meshWidth, To: v})
		}
	}
	return edges
}

func TestAMeshIsRenumberedAndStaysTheSameGraph(t *testing.T) {
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		for _, directed := range []bool{false, true} {
			m := listed(t, world, meshWidth*meshHeight, directed, meshEdges())
			m.mesh = true
			for _, grid := range everyGrid(world.Size()) {
				t.Run(fmt.Sprintf("directed=%t,%v", directed, grid), func(t *testing.T) {
					opts := graph.Options{Owners: pgas.Block(m.input.Vertices, world.Size()), Grid: grid, Threads: 2}
					m.check(t, opts)
					g, free := m.build(t, opts)
					defer free()
					// In the input's order no vertex is that near the one below it.
					near := 0
					for local := range len(g.Locals()) - meshWidth {
						above, _ := g.Slot(local)
						if below, _ := g.Slot(local + meshWidth); max(above, below)-min(above, below) < meshWidth/2 {
							near++
						}
					}
					if near < len(g.Locals())/2 {
						t.Errorf("%d of %d vertices are near the one below them", near, len(g.Locals()))
					}
				})
			}
		}
	})
}

func TestOnlyALongMeshIsDealtOutInStripes(t *testing.T) {
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		for i, spec := range []string{"grid:8x3200", "grid:3200x8"} {
			wantChanges := [...]int{31, 1}[i]
			owners, err := graph.Partition(generated(t, world, spec).input, "auto")
			must(t, err)
			changes, last := 0, 0
			for v := range owners.Len() {
				if rank, _ := owners.Locate(v); rank != last {
					changes, last = changes+1, rank
				}
			}
			if changes != wantChanges {
				t.Errorf("%s: the owner changes %d times, want %d", spec, changes, wantChanges)
			}
		}
	})
}
