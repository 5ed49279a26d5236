package adjacency_test

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/adjacency"
	"github.com/bfs-rma/bfs-rma/internal/team"
)

// randomRows draws rows in any order and with repeats. A few are as long as longest, and many are empty.
func randomRows(rng *rand.Rand, rows, columns, longest int) [][]uint32 {
	lists := make([][]uint32, rows)
	for row := range lists {
		spread := 1 + (columns-1)>>rng.IntN(3)
		for range rng.IntN(longest+1) >> rng.IntN(12) {
			lists[row] = append(lists[row], uint32(columns-1-rng.IntN(spread)))
		}
	}
	return lists
}

func sortedSets(lists [][]uint32) [][]uint32 {
	sets := make([][]uint32, len(lists))
	for row, list := range lists {
		sets[row] = slices.Compact(slices.Sorted(slices.Values(list)))
	}
	return sets
}

func asLists(lists [][]uint32, columns int) *adjacency.Matrix {
	m := &adjacency.Matrix{Rows: len(lists), Columns: columns, Offsets: []int64{0}}
	for _, list := range lists {
		m.Targets = append(m.Targets, list...)
		m.Offsets = append(m.Offsets, int64(len(m.Targets)))
	}
	return m
}

func asBits(lists [][]uint32, columns int) *adjacency.Matrix {
	m := adjacency.NewDense(len(lists), columns)
	for row, list := range lists {
		for _, column := range list {
			m.Words(row)[column/64] |= 1 << (column % 64)
		}
	}
	return m
}

func checkRows(t *testing.T, m *adjacency.Matrix, want [][]uint32, columns int) {
	t.Helper()
	if m.Rows != len(want) || m.Columns != columns {
		t.Fatalf("the matrix is %d × %d, want %d × %d", m.Rows, m.Columns, len(want), columns)
	}
	var scratch []uint32
	var arcs int64
	for row, list := range want {
		if got := m.Row(row, &scratch); !slices.Equal(got, list) || m.Degree(row) != len(list) {
			t.Fatalf("row %d is %v with degree %d, want %v", row, got, m.Degree(row), list)
		}
		arcs += int64(len(list))
	}
	if m.Arcs() != arcs {
		t.Fatalf("%d arcs, want %d", m.Arcs(), arcs)
	}
}

func TestTidySortsRowsAndDropsRepeats(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{1, 3} {
		threads := team.New(size)
		defer threads.Close()
		for _, columns := range []int{64, 2048, 4096 + 64, 1 << 22, 1<<31 - 64} {
			for _, rows := range []int{0, 64, 640} {
				lists := randomRows(rng, rows, columns, 3000)
				m := asLists(lists, columns)
				m.Tidy(threads)
				checkRows(t, m, sortedSets(lists), columns)
			}
		}
	}
}

func TestTransposedInBothForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, shape := range [][2]int{{0, 64}, {64, 64}, {64, 320}, {192, 128}} {
		rows, columns := shape[0], shape[1]
		lists := sortedSets(randomRows(rng, rows, columns, 4*columns))
		reversed := make([][]uint32, columns)
		for row, list := range lists {
			for _, column := range list {
				reversed[column] = append(reversed[column], uint32(row))
			}
		}
		for dense, m := range map[bool]*adjacency.Matrix{false: asLists(lists, columns), true: asBits(lists, columns)} {
			transposed := m.Transposed()
			if m.Dense() != dense || transposed.Dense() != dense {
				t.Errorf("%v: Dense is %t, and %t after transposing; want %t", shape, m.Dense(), transposed.Dense(), dense)
			}
			checkRows(t, transposed, reversed, rows)
			checkRows(t, transposed.Transposed(), lists, columns)
			checkRows(t, m, lists, columns)
		}
	}
}

func TestProbesAreTheHeaviestColumns(t *testing.T) {
	const rows, columns = 640, 192
	rng := rand.New(rand.NewPCG(3, 3))
	lists, weights := sortedSets(randomRows(rng, rows, columns, 40)), make([]uint32, columns)
	for column := range weights {
		weights[column] = []uint32{1, 2, 3, 1 << 31, 1<<32 - 1}[rng.IntN(5)]
	}
	threads := team.New(2)
	defer threads.Close()
	m := asLists(lists, columns)
	m.ChooseProbes(weights, threads)
	for row, list := range lists {
		want := slices.SortedStableFunc(slices.Values(list), func(u, v uint32) int { return cmp.Compare(weights[v], weights[u]) })
		want = append(want, 0, 0)
		for i, probe := range m.Probes {
			if probe.Columns[row] != want[i] || isSet(probe.Rows, row) != (len(list) > i) {
				t.Fatalf("probe %d of the row %v is %d, marked %t; want %d", i, list, probe.Columns[row], isSet(probe.Rows, row), want[i])
			}
		}
		if isSet(m.LongRows, row) != (len(list) > len(m.Probes)) {
			t.Fatalf("whether the row %v is long is %t", list, isSet(m.LongRows, row))
		}
	}
}

func isSet(bitmap []uint64, i int) bool { return bitmap[i/64]>>(i%64)&1 != 0 }

func TestSmallerDenseAgreesWithTheBytes(t *testing.T) {
	const side = 1024
	for _, degree := range []int{1, 28, 36, side} {
		list := make([]uint32, degree)
		for i := range list {
			list[i] = uint32(i)
		}
		lists := slices.Repeat([][]uint32{list}, side)
		bits, listed := asBits(lists, side).Bytes(), asLists(lists, side).Bytes()
		if got := adjacency.SmallerDense(side, side, int64(side*degree)); got != (bits < listed) {
			t.Errorf("degree %d: SmallerDense is %t for %d bytes as bits and %d as lists", degree, got, bits, listed)
		}
	}
}

func TestPackedPartsHoldTheirColumns(t *testing.T) {
	const rows, columns, parts = 320, 256, 4
	partOf := []int32{2, 0, 0, 3} // part 1 has no column
	rng := rand.New(rand.NewPCG(4, 4))
	lists := randomRows(rng, rows, columns, 100)
	for row := 0; row < rows; row += 3 { // makes the second word of columns heavy
		for range 40 {
			lists[row] = append(lists[row], 64+rng.Uint32N(60))
		}
	}
	lists = sortedSets(lists)
	bitmap := []uint64{rng.Uint64(), 0, ^uint64(0), rng.Uint64(), 1 << 63}
	for _, m := range []*adjacency.Matrix{asLists(lists, columns), asBits(lists, columns)} {
		packed := m.Pack(parts, partOf)
		if heavy, light := packed[0][0].Targets, packed[0][1].Targets; slices.Max(heavy) >= 128 || slices.Min(light) < 128 {
			t.Fatalf("the heavy band has the columns %v, and the light one %v", heavy, light)
		}
		for part := range int32(parts) {
			for _, wanted := range []bool{false, true} {
				want := map[uint32][]uint32{}
				for row, list := range lists {
					for _, column := range list {
						if partOf[column/64] == part && isSet(bitmap, row) == wanted {
							want[uint32(row)] = append(want[uint32(row)], column)
						}
					}
				}
				if got := selected(t, &packed[part], bitmap, wanted); !maps.EqualFunc(got, want, slices.Equal) {
					t.Fatalf("part %d has %v in the rows whose bit is %t, want %v", part, got, wanted, want)
				}
			}
		}
	}
}

// selected joins the bands' rows, and checks that the first band to have a row leads it.
func selected(t *testing.T, bands *adjacency.Bands, bitmap []uint64, wanted bool) map[uint32][]uint32 {
	t.Helper()
	rows := map[uint32][]uint32{}
	for _, band := range bands {
		for _, i := range band.Select(nil, bitmap, wanted) {
			row := band.Rows[i]
			if band.Leads[i] != (rows[row] == nil) {
				t.Errorf("row %d has %v in heavier bands, and Leads is %t", row, rows[row], band.Leads[i])
			}
			rows[row] = append(rows[row], band.Targets[band.Offsets[i]:band.Offsets[i+1]]...)
		}
	}
	return rows
}

func TestTrimLeavesNothingOnlyWhenEveryColumnIsCovered(t *testing.T) {
	band := asLists([][]uint32{{3, 200}, {3, 5}}, 256).Pack(1, make([]int32, 4))[0][1]
	for _, order := range [][]int{{3, 5, 200}, {200, 4, 5, 3}} {
		left, bitmap := band.Columns, make([]uint64, 4)
		for i, column := range order {
			bitmap[column/64] |= 1 << (column % 64)
			if left = left.Trim(bitmap); (len(left) == 0) != (i == len(order)-1) {
				t.Errorf("after the columns %v, %v is left", order[:i+1], left)
			}
		}
	}
}
