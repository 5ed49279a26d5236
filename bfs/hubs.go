package bfs

import (
	"encoding/binary"
	"slices"

	"github.com/bfs-rma/bfs-rma/graph"
)

// hubsApart is a top-down step that does not claim along the arcs of hubs. It names the frontier's few hubs to every
// rank instead, and each pushes along its own part of their arcs.
// That spreads the heaviest rows evenly over the ranks, and leaves only the light ones to be claimed.
//
// The names ride behind the claims, so the step still has one exchange: the hubs' slots and then their number, in four
// bytes each. An empty message stays empty.
type hubsApart struct {
	*topDown
	claims   *pairClaimer
	spread   *topDown
	firstRow []uint32 // of each rank's hubs in spread, and then the number of its rows
	names    []byte
	rows     []uint32
}

// newHubsApart returns the plain step if the graph has no hubs. Collective.
func newHubsApart(plain *topDown, claims *pairClaimer) (step, error) {
	hubs, err := spreadHubs(plain.graph)
	if err != nil || hubs == nil {
		return plain, err
	}
	spread := &topDown{
		Searcher: plain.Searcher, matrix: &hubs.arcs, settled: plain.settled,
		sources: &side{Side: graph.Side{Vertices: hubs.vertices}}, targets: &side{seen: plain.targets.seen},
	}
	spread.bind()
	return &hubsApart{topDown: plain, claims: claims, spread: spread, firstRow: hubs.firstRow}, nil
}

func (h *hubsApart) expand() error {
	h.seeFrontier()
	h.claims.address(h.sift(h.lightRows()), h.sources.Vertices)
	for rank, pairs := range h.claims.out {
		if len(pairs) > 0 || len(h.names) > 0 {
			h.claims.out[rank] = binary.LittleEndian.AppendUint32(append(pairs, h.names...), uint32(len(h.names)/4))
		}
	}
	in, err := h.claims.exchange()
	if err != nil {
		return err
	}
	h.rows = h.rows[:0]
	for rank, message := range in {
		pairs, names := cutNames(message)
		h.claims.format.adoptAll(h.tree, pairs)
		for name := range slices.Chunk(names, 4) {
			h.rows = append(h.rows, h.firstRow[rank]+binary.LittleEndian.Uint32(name))
		}
	}
	h.tree.adoptAll(h.spread.sift(h.rows), h.spread.sources.Vertices)
	return nil
}

// lightRows returns the frontier but for its hubs, which it leaves in names.
func (h *hubsApart) lightRows() []uint32 {
	rank := h.comm.Rank()
	light, names, hubs := h.rows[:0], h.names[:0], h.firstRow[rank+1]-h.firstRow[rank]
	for _, slot := range h.tree.frontier.Members() {
		if slot < hubs {
			names = binary.LittleEndian.AppendUint32(names, slot)
		} else {
			light = append(light, slot)
		}
	}
	h.rows, h.names = light, names
	return light
}

func cutNames(message []byte) (pairs, names []byte) {
	if len(message) == 0 {
		return nil, nil
	}
	end := len(message) - 4
	start := end - 4*int(binary.LittleEndian.Uint32(message[end:]))
	return message[:start], message[start:end]
}
