package pgas_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/pgas"
)

// checkFrontier compares every view of a frontier with want, which rises.
// It asks for the members last, since listing them may change how the other methods work.
func checkFrontier(t *testing.T, f *pgas.Frontier, slots int, want []uint32) {
	t.Helper()
	checkFrontierBits(t, f, slots, want)
	if got := slices.Sorted(slices.Values(f.Members())); !slices.Equal(got, want) {
		t.Fatalf("the members are %v, want %v", got, want)
	}
}

func checkFrontierBits(t *testing.T, f *pgas.Frontier, slots int, want []uint32) {
	t.Helper()
	words := make([]uint64, (slots+63)/64)
	for _, slot := range want {
		words[slot/64] |= 1 << (slot % 64)
	}
	if f.Len() != len(want) || !slices.Equal(f.Words(), words) {
		t.Fatalf("%d members in the words %x, want %d in %x", f.Len(), f.Words(), len(want), words)
	}
	const before = 0x8000100000200004
	merged := slices.Repeat([]uint64{before}, len(words)+1)
	f.OrInto(merged)
	for i, word := range slices.Concat(words, []uint64{0}) {
		if merged[i] != before|word {
			t.Fatalf("OrInto left %x in word %d, want %x", merged[i], i, before|word)
		}
	}
}

func TestFrontierIsASet(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, slots := range []int{1, 63, 64, 65, 3000} {
		f, set := pgas.NewFrontier(slots), map[uint32]bool{}
		for range 1000 {
			batch := make([]uint32, rng.IntN(200)>>rng.IntN(9))
			for i := range batch {
				batch[i] = rng.Uint32N(uint32(slots))
			}
			switch rng.IntN(6) {
			case 0:
				f.Clear()
				clear(set)
				batch = nil
			case 1:
				for _, slot := range batch {
					f.Words()[slot/64] |= 1 << (slot % 64)
				}
				f.Recount()
			case 2:
				slices.Reverse(f.Members())
				batch = nil
			default:
				f.Add(batch...)
			}
			for _, slot := range batch {
				set[slot] = true
			}
			if slot := rng.Uint32N(uint32(slots)); f.Has(slot) != set[slot] {
				t.Fatalf("Has(%d) is %t", slot, f.Has(slot))
			}
			check := checkFrontierBits
			if rng.IntN(3) == 0 {
				check = checkFrontier
			}
			check(t, f, slots, slices.Sorted(maps.Keys(set)))
		}
	}
}

func TestFrontierIsSparseOnlyWhileSmall(t *testing.T) {
	const slots = 1 << 16
	f := pgas.NewFrontier(slots)
	if f.Add(5, 60000); !f.Sparse() {
		t.Error("two members are not sparse")
	}
	for slot := uint32(0); slot < slots; slot += 2 {
		f.Add(slot)
	}
	if f.Members(); f.Sparse() {
		t.Error("half of the slots are sparse")
	}
	if f.Clear(); !f.Sparse() {
		t.Error("a cleared frontier is not sparse")
	}
}
