package probe

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/cpu/cputest"
)

const sampleRows, sampleColumns = 192, 1024

// sample is a matrix with rows of every length around the sizes of the vectors, and a bitmap over its columns.
type sample struct {
	*rand.Rand
	offsets []int64
	targets []uint32
	bitmap  []uint64
}

func eachSample(t *testing.T, check func(*testing.T, sample)) {
	cputest.OnEachPath(t, func(t *testing.T) {
		for seed := range uint64(60) {
			s := sample{Rand: rand.New(rand.NewPCG(seed, 0)), offsets: []int64{0}}
			for range sampleRows {
				for _, column := range s.Perm(sampleColumns)[:s.IntN(1+s.IntN(70))] {
					s.targets = append(s.targets, uint32(column))
				}
				s.offsets = append(s.offsets, int64(len(s.targets)))
			}
			s.bitmap = s.words(sampleColumns / 64)
			check(t, s)
		}
	})
}

// words are anything from empty to full.
func (s sample) words(n int) []uint64 {
	words, density := make([]uint64, n), []float64{0, 0.02, 0.15, 0.5, 0.9, 1}[s.IntN(6)]
	for i := range 64 * n {
		if s.Float64() < density {
			words[i/64] |= 1 << (i % 64)
		}
	}
	return words
}

func (s sample) list(row uint32) []uint32 { return s.targets[s.offsets[row]:s.offsets[row+1]] }

func has(bitmap []uint64, i uint32) bool { return bitmap[i/64]>>(i%64)&1 != 0 }

func TestHitsTestsOneColumnOfEachPendingRow(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		pending, hits := s.words(s.IntN(4)), s.words(3)
		Hits(hits, pending, s.targets, s.bitmap)
		for row := range uint32(64 * len(pending)) {
			if want := has(pending, row) && has(s.bitmap, s.targets[row]); has(hits, row) != want {
				t.Fatalf("row %d: hit is %v, want %v", row, !want, want)
			}
		}
	})
}

func TestFirstHitsStopsAtTheFirstColumnInTheBitmap(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		var rows []uint32
		want, wantExamined := []Arc{{7, 7}}, 0
		for row := range uint32(s.IntN(sampleRows + 1)) {
			list := s.list(row)
			if len(list) == 0 {
				continue
			}
			rows = append(rows, row)
			if i := slices.IndexFunc(list, func(column uint32) bool { return has(s.bitmap, column) }); i >= 0 {
				want, list = append(want, Arc{To: row, From: list[i]}), list[:i+1]
			}
			wantExamined += len(list)
		}
		got, examined := FirstHits([]Arc{{7, 7}}, rows, s.offsets, s.targets, s.bitmap)
		if !slices.Equal(got, want) || examined != int64(wantExamined) {
			t.Fatalf("found %v in %d entries, want %v in %d", got, examined, want, wantExamined)
		}
	})
}

func TestSiftFindsEachNewColumnOnce(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		var spans []Span
		want, wantBitmap, entries := []Arc{{7, 7}}, slices.Clone(s.bitmap), 0
		for _, i := range s.Perm(sampleRows)[:s.IntN(40)] {
			row := uint32(i)
			spans = append(spans, Span{Start: s.offsets[row], Len: uint32(len(s.list(row))), Row: row})
			entries += len(s.list(row))
			for _, column := range s.list(row) {
				if !has(wantBitmap, column) {
					want = append(want, Arc{To: column, From: row})
					wantBitmap[column/64] |= 1 << (column % 64)
				}
			}
		}
		if got := Sift([]Arc{{7, 7}}, spans, entries, s.targets, s.bitmap); !slices.Equal(got, want) {
			t.Fatalf("found %v, want %v", got, want)
		}
		if !slices.Equal(s.bitmap, wantBitmap) {
			t.Fatalf("the bitmap is %x, want %x", s.bitmap, wantBitmap)
		}
	})
}

func TestScatterStoresEachArcsValue(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		arcs, got, want := make([]Arc, s.IntN(100)), make([]int64, sampleColumns), make([]int64, sampleColumns)
		for i := range arcs {
			arcs[i] = Arc{To: s.Uint32N(uint32(len(s.targets))), From: s.Uint32N(sampleRows)}
			want[s.targets[arcs[i].To]] = s.offsets[arcs[i].From]
		}
		if Scatter(got, s.targets, arcs, s.offsets); !slices.Equal(got, want) {
			t.Fatalf("the arcs %v stored %v, want %v", arcs, got, want)
		}
	})
}

func TestWalkFindsWhatSiftDoes(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		var rows []uint32
		var spans []Span
		entries := 0
		for _, row := range s.Perm(sampleRows)[:s.IntN(80)] {
			spans = append(spans, Span{Start: s.offsets[row], Len: uint32(len(s.list(uint32(row)))), Row: uint32(row)})
			rows, entries = append(rows, uint32(row)), entries+len(s.list(uint32(row)))
		}
		own := s.IntN(sampleColumns + 1)
		wantFresh, wantFound, wantVia := []uint32{}, []Arc{{7, 7}}, make([]uint32, own)
		for _, arc := range Sift(nil, spans, entries, s.targets, slices.Clone(s.bitmap)) {
			if int(arc.To) < own {
				wantFresh, wantVia[arc.To] = append(wantFresh, arc.To), arc.From+1
			} else {
				wantFound = append(wantFound, arc)
			}
		}
		w := Walker{Offsets: s.offsets, Targets: s.targets, Visited: slices.Clone(s.bitmap), Seen: s.bitmap, Via: make([]uint32, own)}
		fresh, found, examined := w.Walk(nil, []Arc{{7, 7}}, rows)
		if !slices.Equal(fresh, wantFresh) || !slices.Equal(found, wantFound) || !slices.Equal(w.Via, wantVia) || examined != int64(entries) {
			t.Fatalf("got %v, %v, %v and %d entries, want %v, %v, %v and %d", fresh, found, w.Via, examined, wantFresh, wantFound, wantVia, entries)
		}
		if fresh, found, _ = w.Walk(nil, nil, rows); len(fresh)+len(found) > 0 {
			t.Fatalf("a second walk finds %v and %v", fresh, found)
		}
	})
}

func TestWidenCopiesAtAnyAlignment(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		src, start := make([]int32, s.IntN(50)), s.IntN(9)
		got, want := make([]int64, 70), make([]int64, 70)
		for i := range src {
			src[i] = int32(s.Uint32())
			want[start+i] = int64(src[i])
		}
		if Widen(got[start:], src, s.IntN(2) == 0); !slices.Equal(got, want) {
			t.Fatalf("%v at %d gives %v", src, start, got)
		}
	})
}

func TestSplitKeepsTheOrderOfBothSides(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		arcs, limit := make([]Arc, s.IntN(40)), s.Uint32()
		wantBelow, wantOthers := []Arc{}, []Arc{{7, 7}}
		for i := range arcs {
			if arcs[i] = (Arc{To: []uint32{s.Uint32(), limit, limit - 1}[s.IntN(3)], From: s.Uint32()}); arcs[i].To < limit {
				wantBelow = append(wantBelow, arcs[i])
			} else {
				wantOthers = append(wantOthers, arcs[i])
			}
		}
		if below, others := Split(limit, arcs, []Arc{{7, 7}}); !slices.Equal(below, wantBelow) || !slices.Equal(others, wantOthers) {
			t.Fatalf("at %d: got %v and %v, want %v and %v", limit, below, others, wantBelow, wantOthers)
		}
	})
}
