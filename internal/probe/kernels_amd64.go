//go:build !purego

package probe

//go:noescape
func hitsAVX2(hits, pending []uint64, columns []uint32, bitmap []uint64)

//go:noescape
func hitsAVX512(hits, pending []uint64, columns []uint32, bitmap []uint64)

//go:noescape
func firstHitsAVX2(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) (n int, examined int64)

//go:noescape
func firstHitsAVX512(found []Arc, rows []uint32, offsets []int64, targets []uint32, bitmap []uint64) (n int, examined int64)

//go:noescape
func siftAVX2(found []Arc, spans []Span, targets []uint32, bitmap []uint64) (n int)

//go:noescape
func siftAVX512(found []Arc, spans []Span, targets []uint32, bitmap []uint64) (n int)

//go:noescape
func prefetch(values []int64, list []uint32)

//go:noescape
func prefetchFrom(values []int64, list []Arc)

// A plain store is atomic on amd64. Go's own also waits for all the stores before it.
//
//go:noescape
func scatter(dst []int64, places []uint32, arcs []Arc, values []int64)

//go:noescape
func walkAhead(fresh []uint32, found []Arc, rows []uint32, offsets []int64, targets []uint32,
	visited, seen []uint64, via []uint32) (own, others int, examined int64)

//go:noescape
func widenAVX2(dst []int64, src []int32)

//go:noescape
func widenPastCacheAVX2(dst []int64, src []int32)

//go:noescape
func splitAVX2(arcs, others []Arc, limit uint32) (kept int)
