package dictionary

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

// entry is an id in a sort: its key, which decides most comparisons, and its index in the list.
type entry struct {
	key   uint64
	index int
}

// sortDistinct gives the distinct ids of a list in order, and for each id of the list its place among them.
func sortDistinct(workers *team.Team, list *ids.List, order ids.Order) (sorted ids.List, places []int64) {
	compare := func(a, b entry) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return order.Compare(list.At(a.index), list.At(b.index))
	}
	entries, skip := make([]entry, list.Len()), commonPrefix(list)
	run := len(entries)/workers.Size() + 1
	workers.For(len(entries), run, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			entries[i] = entry{order.Key(list.At(i), skip), i}
		}
		slices.SortFunc(entries[lo:hi], compare)
	})
	for spare := make([]entry, len(entries)); run < len(entries); run *= 2 {
		workers.For(len(entries), 2*run, func(_, lo, hi int) {
			middle := min(lo+run, hi)
			merge(spare[lo:hi], entries[lo:middle], entries[middle:hi], compare)
		})
		entries, spare = spare, entries
	}
	places = make([]int64, len(entries))
	for i, e := range entries {
		if id := list.At(e.index); i == 0 || !bytes.Equal(id, sorted.At(sorted.Len()-1)) {
			sorted.Add(id)
		}
		places[e.index] = int64(sorted.Len() - 1)
	}
	return sorted, places
}

func merge(dst, a, b []entry, compare func(a, b entry) int) {
	for i := range dst {
		if len(b) == 0 || len(a) > 0 && compare(a[0], b[0]) <= 0 {
			dst[i], a = a[0], a[1:]
		} else {
			dst[i], b = b[0], b[1:]
		}
	}
}

// commonPrefix is the number of bytes with which all ids start, as URLs do.
func commonPrefix(list *ids.List) int {
	if list.Len() == 0 {
		return 0
	}
	prefix := list.At(0)
	for i := 1; i < list.Len() && len(prefix) > 0; i++ {
		for !bytes.HasPrefix(list.At(i), prefix) {
			prefix = prefix[:len(prefix)-1]
		}
	}
	return len(prefix)
}
