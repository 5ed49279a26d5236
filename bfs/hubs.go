package bfs

import (
	"github.com/bfs-rma/bfs-rma/pgas"
)

// spreadArcs is the size of level, for each rank, from which sharing its hubs repays one more exchange.
const spreadArcs = 1 << 13

// hubsFirst is a top-down step that does not claim along the arcs of hubs. It shares the few hubs of the frontier
// instead, and each rank pushes along its own part of their arcs.
// That spreads the heaviest rows evenly over the ranks, and leaves only the light ones to be claimed.
type hubsFirst struct {
	*topDown
	spread *topDown
	hubs   *pgas.Frontier
	heavy  []uint32
	light  []uint32
}

// newHubsFirst returns the plain step if the graph has no hubs. Collective.
func newHubsFirst(plain *topDown) (step, error) {
	s := plain.Searcher
	rows, matrix, err := spreadHubs(s.graph)
	if err != nil || matrix == nil {
		return plain, err
	}
	own := &side{seen: plain.targets.seen}
	h := &hubsFirst{topDown: plain, spread: &topDown{Searcher: s, matrix: matrix, targets: own, settled: plain.settled}}
	h.spread.siftBatches, h.hubs = h.spread.siftOnThread, pgas.NewFrontier(rows.Halo.Slots())
	h.spread.sources, err = s.sideFor(rows, sharing)
	return h, err
}

func (h *hubsFirst) expand() error {
	if h.opts.Direction == Switching && h.compass.last.arcs < spreadArcs*int64(h.comm.Size()) {
		return h.topDown.expand()
	}
	heavy, light, hubCount := h.heavy[:0], h.light[:0], uint32(h.spread.sources.Halo.Slots())
	for _, slot := range h.tree.frontier.Members() {
		if slot < hubCount {
			heavy = append(heavy, slot)
		} else {
			light = append(light, slot)
		}
	}
	h.heavy, h.light = heavy, light
	h.hubs.Clear()
	h.hubs.Add(heavy...)
	shared, err := h.spread.sources.share(h.hubs)
	if err != nil {
		return err
	}
	h.seeFrontier()
	if err := h.spread.push(shared.Members()); err != nil {
		return err
	}
	return h.push(light)
}
