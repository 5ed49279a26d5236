package pgas_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// haloModel describes the halos of all ranks. Every rank draws the same one, and so knows what to expect.
type haloModel struct {
	slots    []int        // by rank
	mirrored [][][]uint32 // by mirror, then by owner
}

// drawHaloModel gives the ranks the numbers of slots in turn. Each mirrors none, few, most or all of a peer's.
func drawHaloModel(rng *rand.Rand, ranks int, slots ...int) haloModel {
	model := haloModel{slots: slices.Repeat(slots, ranks)[:ranks], mirrored: make([][][]uint32, ranks)}
	densities := []float64{0.6, 0.01, 1, 0.2, 0}
	turn := rng.IntN(3)
	for mirror := range ranks {
		model.mirrored[mirror] = make([][]uint32, ranks)
		for owner := range ranks {
			if owner != mirror {
				model.mirrored[mirror][owner] = drawSlots(rng, model.slots[owner], densities[turn%len(densities)])
				turn++
			}
		}
	}
	return model
}

func drawSlots(rng *rand.Rand, slots int, density float64) []uint32 {
	var drawn []uint32
	for slot := range uint32(slots) {
		if rng.Float64() < density {
			drawn = append(drawn, slot)
		}
	}
	return drawn
}

func (m haloModel) build(t *testing.T, c *mpi.Comm) *pgas.Halo {
	t.Helper()
	halo, err := pgas.NewHalo(c, m.slots[c.Rank()], m.mirrored[c.Rank()])
	if err != nil {
		t.Fatal(err)
	}
	return halo
}

func TestHalo(t *testing.T) {
	mpitest.Run(t, []int{2, 4}, func(t *testing.T, world *mpi.Comm) {
		t.Run("positions", func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 1))
			for _, slots := range [][]int{{0}, {1, 0}, {64}, {63, 65, 0, 128}, {5000, 700}} {
				model := drawHaloModel(rng, world.Size(), slots...)
				checkPositions(t, model.build(t, world), model)
			}
		})
		t.Run("memory follows the mirrored vertices", func(t *testing.T) { checkHaloMemory(t, world) })
		t.Run("one rank's mistake is an error on all", func(t *testing.T) { checkBadHalos(t, world) })
	})
}

func checkPositions(t *testing.T, halo *pgas.Halo, model haloModel) {
	t.Helper()
	me := halo.Comm().Rank()
	if halo.Slots() != model.slots[me] || halo.Len()%64 != 0 {
		t.Fatalf("%d slots and %d positions, want %d and a multiple of 64", halo.Slots(), halo.Len(), model.slots[me])
	}
	for rank, want := range model.mirrored[me] {
		start, end := halo.Segment(rank)
		if rank == me {
			for slot := range uint32(model.slots[me]) {
				want = append(want, slot)
			}
		}
		if start%64 != 0 || rank == me && start != 0 || end-start != len(want) || end > halo.Len() {
			t.Fatalf("the %d vertices of rank %d lie from %d to %d of %d", len(want), rank, start, end, halo.Len())
		}
		for i, wantSlot := range want {
			if owner, slot := halo.Locate(uint32(start + i)); owner != rank || slot != wantSlot {
				t.Fatalf("position %d is slot %d of rank %d, want %d of %d", start+i, slot, owner, wantSlot, rank)
			}
		}
		if got := halo.Watched([]uint32{7}, rank); got[0] != 7 || !slices.Equal(got[1:], model.mirrored[rank][me]) {
			t.Fatalf("Watched(%d) gave %v, want 7 and then %v", rank, got, model.mirrored[rank][me])
		}
	}
}

// checkHaloMemory mirrors a few of very many slots, for which whole bitmaps would take 125 kB a peer.
func checkHaloMemory(t *testing.T, world *mpi.Comm) {
	t.Helper()
	const slots, each = 1 << 20, 1 << 10
	mirrored := make([][]uint32, world.Size())
	for rank := range mirrored {
		for slot := uint32(0); slot < slots && rank != world.Rank(); slot += slots / each {
			mirrored[rank] = append(mirrored[rank], slot)
		}
	}
	halo, err := pgas.NewHalo(world, slots, mirrored)
	if err != nil {
		t.Fatal(err)
	}
	// 12 bytes at each end and 4 for the position, and half a bit a position for its owner.
	if limit := int64((world.Size()-1)*each*28 + halo.Len()/16); halo.Bytes() > limit || halo.Bytes() == 0 {
		t.Errorf("the halo takes %d bytes, want at most %d", halo.Bytes(), limit)
	}
}

func checkBadHalos(t *testing.T, world *mpi.Comm) {
	t.Helper()
	last := world.Size() - 1
	only := func(owner int, slots ...uint32) [][]uint32 {
		mirrored := make([][]uint32, world.Size())
		mirrored[owner] = slots
		return mirrored
	}
	for _, c := range []struct {
		name     string
		slots    int
		mirrored [][]uint32
		want     string
	}{
		{"too few lists", 10, make([][]uint32, last), "for each of the"},
		{"its own slots", 10, only(last, 1), "its own"},
		{"a slot past the end", 10, only(0, 3, 10), "slot 10 of rank 0"},
		{"falling slots", 10, only(0, 3, 2), "out of order"},
		{"a repeated slot", 10, only(0, 3, 3), "out of order"},
		{"a negative number of slots", -1, only(0), "-1 slots"},
		{"too many slots", math.MaxUint32, only(0), "use more ranks"},
	} {
		if world.Rank() != last {
			c.slots, c.mirrored = 10, only(0)
		}
		_, err := pgas.NewHalo(world, c.slots, c.mirrored)
		checkRefused(t, c.name, err, c.want)
	}
}

func checkRefused(t *testing.T, what string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: the error is %v, want one that says %q", what, err, want)
	}
}
