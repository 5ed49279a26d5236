package pgas_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

var everyCodec = []compress.Codec{
	compress.Auto, compress.None, compress.RLE, compress.WAH, compress.Concise, compress.List, compress.S2, compress.Zstd,
}

// sharedLevel is one frontier on every rank, and the positions that this rank must then have in its mirror.
type sharedLevel struct {
	members [][]uint32 // by rank
	want    []uint32
}

// drawLevels draws frontiers of the given densities; now and then a rank has none. If they are to be disjoint,
// a density is the share of the slots that are left.
func drawLevels(rng *rand.Rand, halo *pgas.Halo, model haloModel, disjoint bool, densities ...float64) []sharedLevel {
	levels, me := make([]sharedLevel, len(densities)), halo.Comm().Rank()
	for rank, slots := range model.slots {
		used := make([]bool, slots)
		for i, density := range densities {
			if rank > 0 && rng.IntN(5) == 0 {
				density = 0
			}
			members := slices.DeleteFunc(drawSlots(rng, slots, density), func(slot uint32) bool { return disjoint && used[slot] })
			start, _ := halo.Segment(rank)
			for _, slot := range members {
				used[slot] = true
				if rank == me {
					levels[i].want = append(levels[i].want, slot)
				} else if k, found := slices.BinarySearch(model.mirrored[me][rank], slot); found {
					levels[i].want = append(levels[i].want, uint32(start+k))
				}
			}
			levels[i].members = append(levels[i].members, members)
		}
	}
	for _, level := range levels {
		slices.Sort(level.want)
	}
	return levels
}

func openMirror(t *testing.T, halo *pgas.Halo, opts pgas.MirrorOptions) *pgas.Mirror {
	t.Helper()
	mirror, err := pgas.NewMirror(halo, opts)
	if err != nil {
		t.Fatal(err)
	}
	return mirror
}

func closeMirror(t *testing.T, mirror *pgas.Mirror) {
	t.Helper()
	if err := mirror.Free(); err != nil {
		t.Fatal(err)
	}
}

func shareSlots(t *testing.T, halo *pgas.Halo, mirror *pgas.Mirror, members []uint32) *pgas.Frontier {
	t.Helper()
	f := pgas.NewFrontier(halo.Slots())
	f.Add(members...)
	if err := f.Share(mirror); err != nil {
		t.Fatal(err)
	}
	return f
}

// checkSearches shares the levels of each search in turn through one mirror, which it resets between them.
func checkSearches(t *testing.T, halo *pgas.Halo, opts pgas.MirrorOptions, searches ...[]sharedLevel) {
	t.Helper()
	mirror := openMirror(t, halo, opts)
	for _, levels := range searches {
		for _, level := range levels {
			mine := level.members[halo.Comm().Rank()]
			f := shareSlots(t, halo, mirror, mine)
			checkFrontier(t, mirror.Frontier(), halo.Len(), level.want)
			checkFrontier(t, f, halo.Slots(), mine)
		}
		mirror.Reset()
	}
	closeMirror(t, mirror)
}

func TestShare(t *testing.T) {
	mpitest.Run(t, []int{1, 2, 3}, func(t *testing.T, world *mpi.Comm) {
		t.Run("every combination", func(t *testing.T) { checkEveryCombination(t, world) })
		t.Run("halos of odd sizes", func(t *testing.T) { checkOddSizes(t, world) })
		t.Run("several rounds", func(t *testing.T) { checkSeveralRounds(t, world) })
		t.Run("no allocation", func(t *testing.T) { checkShareAllocations(t, world) })
		t.Run("misuse", func(t *testing.T) { checkShareMisuse(t, world) })
	})
}

func checkEveryCombination(t *testing.T, world *mpi.Comm) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	model := drawHaloModel(rng, world.Size(), 1500, 129, 640)
	halo := model.build(t, world)
	overlapping := drawLevels(rng, halo, model, false, 0.003, 0.5, 0, 1, 0.01)
	disjoint := drawLevels(rng, halo, model, true, 0.003, 0.3, 0, 0.9, 1)
	for _, way := range everyWay {
		for _, codec := range everyCodec {
			for _, unpruned := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s,%v,unpruned=%t", way.name, codec, unpruned), func(t *testing.T) {
					opts := pgas.MirrorOptions{Route: way.route, Transport: way.transport, Codec: codec, Unpruned: unpruned}
					checkSearches(t, halo, opts, overlapping)
					if opts.Disjoint = true; codec == compress.Auto {
						checkSearches(t, halo, opts, disjoint[:2], disjoint, disjoint[3:])
					}
				})
			}
		}
	}
}

func checkOddSizes(t *testing.T, world *mpi.Comm) {
	t.Helper()
	rng := rand.New(rand.NewPCG(2, 2))
	for _, slots := range [][]int{{0}, {1}, {0, 64}, {63, 65}, {128, 1, 0}, {20000, 3}} {
		model := drawHaloModel(rng, world.Size(), slots...)
		halo := model.build(t, world)
		levels := drawLevels(rng, halo, model, true, 0.01, 0.5, 1, 1)
		for _, opts := range []pgas.MirrorOptions{
			{},
			{Transport: window.MPI, Disjoint: true},
			{Route: pgas.ByAlltoallv, Codec: compress.Concise, Disjoint: true},
			{Route: pgas.ByAllgather, Codec: compress.None, Unpruned: true},
			{Route: pgas.ByAllgather, Codec: compress.RLE, Unpruned: true},
		} {
			checkSearches(t, halo, opts, levels, levels)
		}
	}
}

// A list of nearly all slots takes a byte for each, eight times what a mirror has reason to expect.
func checkSeveralRounds(t *testing.T, world *mpi.Comm) {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 3))
	model := drawHaloModel(rng, world.Size(), 40000, 9000)
	halo := model.build(t, world)
	levels := drawLevels(rng, halo, model, false, 0.95, 0.001, 0.6)
	for _, transport := range []window.Transport{window.Shared, window.MPI} {
		for _, unpruned := range []bool{false, true} {
			checkSearches(t, halo, pgas.MirrorOptions{Transport: transport, Codec: compress.List, Unpruned: unpruned}, levels)
		}
	}
}

func checkShareAllocations(t *testing.T, world *mpi.Comm) {
	t.Helper()
	rng := rand.New(rand.NewPCG(4, 4))
	halo := drawHaloModel(rng, world.Size(), 3000).build(t, world)
	for _, way := range everyWay {
		mirror := openMirror(t, halo, pgas.MirrorOptions{Route: way.route, Transport: way.transport, Disjoint: true})
		f := shareSlots(t, halo, mirror, drawSlots(rng, halo.Slots(), 0.1))
		allocations := testing.AllocsPerRun(10, func() {
			mirror.Reset()
			if err := f.Share(mirror); err != nil {
				t.Fatal(err)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations a share", way.name, allocations)
		}
		closeMirror(t, mirror)
	}
}

func checkShareMisuse(t *testing.T, world *mpi.Comm) {
	t.Helper()
	halo := drawHaloModel(rand.New(rand.NewPCG(5, 5)), world.Size(), 64).build(t, world)
	_, err := pgas.NewMirror(halo, pgas.MirrorOptions{Route: 99})
	checkRefused(t, "an unknown route", err, "99 is not a route")
	_, err = pgas.NewMirror(halo, pgas.MirrorOptions{Codec: 99})
	checkRefused(t, "an unknown codec", err, "Codec(99)")
	for _, way := range everyWay {
		mirror := openMirror(t, halo, pgas.MirrorOptions{Route: way.route, Transport: way.transport, Unpruned: true})
		checkRefused(t, "a frontier of another size", pgas.NewFrontier(65).Share(mirror), "65 slots")
		checkRefused(t, "the mirror's own frontier", mirror.Frontier().Share(mirror), "cannot be shared")
		closeMirror(t, mirror)
		checkRefused(t, "a freed mirror", pgas.NewFrontier(64).Share(mirror), "after Free")
	}
}
