package probe

import "slices"

// Prefetch asks for values[row] of each row ahead of its use. Unlike loads, the requests do not wait for each other.
// It does nothing where there is no assembly.
func Prefetch(values []int64, rows []uint32) { prefetch(values, rows) }

// PrefetchFrom is [Prefetch] for values[arc.From] of each arc.
func PrefetchFrom(values []int64, arcs []Arc) { prefetchFrom(values, arcs) }

// Scatter stores values[arc.From] in dst[places[arc.To]] for each arc. Threads may store to one element at the same
// time, and one of them wins.
func Scatter(dst []int64, places []uint32, arcs []Arc, values []int64) {
	scatter(dst, places, arcs, values)
}

// Widen copies src into dst. For an array that the cache cannot hold, pastCache spares reading what it overwrites.
func Widen(dst []int64, src []int32, pastCache bool) { widen(dst[:len(src)], src, pastCache) }

func widenGo(dst []int64, src []int32) {
	dst = dst[:len(src)]
	for i, value := range src {
		dst[i] = int64(value)
	}
}

// Split keeps the arcs to positions below a limit in place, and appends the others to a list.
func Split(limit uint32, arcs, list []Arc) (below, others []Arc) {
	list = slices.Grow(list, len(arcs))
	kept := split(arcs, list[len(list):][:len(arcs)], limit)
	return arcs[:kept], list[:len(list)+len(arcs)-kept]
}

// splitGo goes on after the first arcs are done, of which some were kept.
func splitGo(arcs, others []Arc, limit uint32, done, kept int) int {
	for i := done; i < len(arcs); i++ {
		arc := arcs[i]
		arcs[kept], others[i-kept] = arc, arc
		kept += int((uint64(arc.To) - uint64(limit)) >> 63)
	}
	return kept
}
