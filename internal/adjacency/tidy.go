package adjacency

import (
	"math/bits"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

const (
	// tidyGrain trades the cost of handing out rows against balance: the first rows are by far the longest.
	tidyGrain = 256
	// shortRow is the longest row for which counting the smaller entries beats the passes of a radix sort.
	shortRow = 32
	// widestDigit keeps the counters of a radix pass, and the lines that it writes, in the first-level cache.
	widestDigit = 11
)

// Tidy sorts the rows of a sparse matrix that were filled in any order, and drops their repeats.
func (m *Matrix) Tidy(threads *team.Team) {
	kept := make([]uint32, m.Rows)
	sorters := make([]sorter, threads.Size())
	keyBits := bits.Len(uint(m.Columns))
	threads.For(m.Rows, tidyGrain, func(thread, lo, hi int) {
		for row := lo; row < hi; row++ {
			kept[row] = uint32(sorters[thread].sortDistinct(m.List(row), keyBits))
		}
	})
	end := int64(0)
	for row, length := range kept {
		start := m.Offsets[row]
		m.Offsets[row] = end
		end += int64(copy(m.Targets[end:], m.Targets[start:start+int64(length)]))
	}
	hugemem.Release(m.Targets[end:])
	hugemem.Release(kept)
	m.Offsets[m.Rows], m.Targets = end, m.Targets[:end]
}

type sorter struct {
	spare  []uint32
	starts [1 << widestDigit]int
}

// sortDistinct leaves the distinct keys at the front in rising order, and returns their number.
func (s *sorter) sortDistinct(keys []uint32, keyBits int) int {
	if len(keys) < 2 {
		return len(keys)
	}
	s.spare = slices.Grow(s.spare[:0], len(keys))[:len(keys)]
	from, to := keys, s.spare
	if len(keys) <= shortRow {
		sortByCounting(to, from)
		from = to
	} else {
		digitBits := min(bits.Len(uint(len(keys))), widestDigit)
		passes := (keyBits + digitBits - 1) / digitBits
		digitBits = (keyBits + passes - 1) / passes
		for shift := 0; shift < keyBits; shift += digitBits {
			s.sortByDigit(to, from, uint(shift), 1<<digitBits)
			from, to = to, from
		}
	}
	keys[0] = from[0]
	distinct, last := 1, from[0]
	for _, key := range from[1:] {
		keys[distinct] = key
		if key != last {
			distinct++
		}
		last = key
	}
	return distinct
}

// sortByCounting puts each key after all that come before it. It is quadratic, but has no branch to mispredict.
func sortByCounting(to, from []uint32) {
	for i, key := range from {
		place := uint64(0)
		for _, other := range from[:i] {
			place += (uint64(other) - uint64(key) - 1) >> 63
		}
		for _, other := range from[i+1:] {
			place += (uint64(other) - uint64(key)) >> 63
		}
		to[place] = key
	}
}

func (s *sorter) sortByDigit(to, from []uint32, shift uint, digits uint32) {
	mask := (digits - 1) % (1 << widestDigit)
	shift %= 32
	clear(s.starts[:digits])
	for _, key := range from {
		s.starts[key>>shift&mask]++
	}
	start := 0
	for digit, count := range s.starts[:digits] {
		s.starts[digit] = start
		start += count
	}
	for _, key := range from {
		digit := key >> shift & mask
		to[s.starts[digit]] = key
		s.starts[digit]++
	}
}
