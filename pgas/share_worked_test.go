package pgas_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func TestShareWorkedExamples(t *testing.T) {
	mpitest.Run(t, []int{3}, func(t *testing.T, world *mpi.Comm) {
		t.Run("Liu", func(t *testing.T) { checkLiusExample(t, world) })
		t.Run("bytes", func(t *testing.T) { checkBytesOnPaper(t, world) })
	})
}

// A process can start MPI only once, so the example runs in a job of its own.
func TestShareExampleOnThreeRanks(t *testing.T) {
	const asRank = "PGAS_TEST_SHARE_EXAMPLE"
	if os.Getenv(asRank) != "" {
		ExampleFrontier_Share()
		return
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	job := mpitest.Command(t, 3, self, "-test.run=^"+t.Name()+"$")
	job.Env = append(job.Env, asRank+"=1")
	output, err := job.Output()
	want := []string{"rank 0 sees slot 20 of rank 1\n", "rank 1 sees slot 20 of rank 2\n", "rank 2 sees slot 20 of rank 0\n"}
	if got := slices.Sorted(strings.Lines(string(output))); err != nil || !slices.Equal(got, want) {
		t.Errorf("the example printed %q and ended with %v, want %q", got, err, want)
	}
}

// Liu's processes P1, P2 and P3 are ranks 0, 1 and 2, with two vertices each. The frontier is v2 and v3, both on P2.
func checkLiusExample(t *testing.T, world *mpi.Comm) {
	t.Helper()
	neighbors := [][]uint32{{2, 3}, {2, 3, 5}, {0, 1, 4}, {0, 1}, {2, 5}, {1, 4}}
	me := world.Rank()
	mirrored := make([][]uint32, 3)
	for _, v := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(neighbors[2*me:][:2]...)))) {
		if owner := int(v / 2); owner != me {
			mirrored[owner] = append(mirrored[owner], v%2)
		}
	}
	halo, err := pgas.NewHalo(world, 2, mirrored)
	if err != nil {
		t.Fatal(err)
	}
	if got := halo.Watched(nil, 2); me == 1 && !slices.Equal(got, []uint32{0}) {
		t.Errorf("V(3,2) has the slots %v, want (1,0)", got)
	}
	for _, codec := range []compress.Codec{compress.Concise, compress.Auto} {
		mirror := openMirror(t, halo, pgas.MirrorOptions{Codec: codec})
		shareSlots(t, halo, mirror, [][]uint32{nil, {0, 1}, nil}[me])
		var got []int
		for _, position := range mirror.Frontier().Members() {
			owner, slot := halo.Locate(position)
			got = append(got, 2*owner+int(slot))
		}
		if want := [][]int{{2, 3}, {2, 3}, {2}}[me]; !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Errorf("%v: P%d has the vertices %v, want %v", codec, me+1, got, want)
		}
		closeMirror(t, mirror)
	}
}

func slotRange(from, to uint32) []uint32 {
	var slots []uint32
	for slot := from; slot < to; slot++ {
		slots = append(slots, slot)
	}
	return slots
}

// Each of three ranks has 630 slots: 79 raw bytes, or ten groups of 63. The next rank mirrors slots 0 to 63 of them,
// and the one after that 600 to 629. The frontier is slots 40 and 200. So after pruning the next rank is sent slot 40,
// and the other nothing. A put in shared memory has a header of 4 bytes, and a two-sided length takes 8 for each peer.
func checkBytesOnPaper(t *testing.T, world *mpi.Comm) {
	t.Helper()
	me := world.Rank()
	mirrored := make([][]uint32, 3)
	mirrored[(me+2)%3], mirrored[(me+1)%3] = slotRange(0, 64), slotRange(600, 630)
	halo, err := pgas.NewHalo(world, 630, mirrored)
	if err != nil {
		t.Fatal(err)
	}
	const raw, pruned = 2 * 79, 8 + 4
	for _, c := range []struct {
		name         string
		opts         pgas.MirrorOptions
		pruned, wire int64
	}{
		{"Liu's baseline sends no lengths", pgas.MirrorOptions{Route: pgas.ByAllgather, Codec: compress.None, Unpruned: true}, raw, raw},
		{"raw puts", pgas.MirrorOptions{Codec: compress.None, Unpruned: true}, raw, 2 * sealed(79)},
		{"raw puts in shared memory", pgas.MirrorOptions{Transport: window.Shared, Codec: compress.None, Unpruned: true}, raw, 2 * (4 + 79)},
		{"pruning alone saves nothing", pgas.MirrorOptions{Codec: compress.None}, pruned, 2 * sealed(79)},
		// A literal, two clear groups, a literal, six clear groups.
		{"WAH, gathered", pgas.MirrorOptions{Route: pgas.ByAllgather, Codec: compress.WAH, Unpruned: true}, raw, 2 * (8 + 4*8)},
		// A literal and nine clear groups.
		{"WAH, pruned", pgas.MirrorOptions{Codec: compress.WAH}, pruned, sealed(2*8) + sealed(0)},
		// Three groups with an odd bit, and seven with another.
		{"Concise", pgas.MirrorOptions{Codec: compress.Concise, Unpruned: true}, raw, 2 * sealed(2*8)},
		{"Concise, pruned", pgas.MirrorOptions{Codec: compress.Concise}, pruned, sealed(8) + sealed(0)},
		{"Concise, pruned, two-sided", pgas.MirrorOptions{Route: pgas.ByAlltoallv, Codec: compress.Concise}, pruned, 2*8 + 8},
		// One of 64 positions: 2 bits of kind, 3 of count and 7 of gap.
		{"packed, two-sided", pgas.MirrorOptions{Route: pgas.ByAlltoallv}, pruned, 2*8 + 2},
		// A byte of kind and 64 raw bits.
		{"packed, in shared memory", pgas.MirrorOptions{Transport: window.Shared}, pruned, 4 + 1 + 8},
	} {
		var cost pgas.Cost
		if c.opts.Cost = &cost; c.opts.Transport == window.Auto {
			c.opts.Transport = window.MPI
		}
		mirror := openMirror(t, halo, c.opts)
		before := world.Traffic().Bytes
		shareSlots(t, halo, mirror, []uint32{40, 200})
		if wire := world.Traffic().Bytes - before; cost.RawBytes != raw || cost.PrunedBytes != c.pruned || wire != c.wire {
			t.Errorf("%s: %d bytes raw, %d pruned and %d on the wire; want %d, %d and %d",
				c.name, cost.RawBytes, cost.PrunedBytes, wire, raw, c.pruned, c.wire)
		}
		closeMirror(t, mirror)
	}
	checkSentPositionsAreDropped(t, halo)
}

// sealed is what a put by MPI calls takes: a word of header, and the message with at least a byte more in whole words.
func sealed(bytes int64) int64 { return 8 + (bytes+8)/8*8 }

// Once 56 of the 64 positions have been sent, the other 8 take one byte where they took eight.
func checkSentPositionsAreDropped(t *testing.T, halo *pgas.Halo) {
	t.Helper()
	var cost pgas.Cost
	mirror := openMirror(t, halo, pgas.MirrorOptions{Route: pgas.ByAlltoallv, Transport: window.MPI, Disjoint: true, Cost: &cost})
	shareSlots(t, halo, mirror, slotRange(0, 56))
	cost.PrunedBytes = 0
	before := halo.Comm().Traffic().Bytes
	shareSlots(t, halo, mirror, []uint32{56, 58, 61, 63})
	if wire := halo.Comm().Traffic().Bytes - before; cost.PrunedBytes != 1+4 || wire != 2*8+1+1 {
		t.Errorf("a later level takes %d bytes pruned and %d on the wire, want 5 and 18", cost.PrunedBytes, wire)
	}
	closeMirror(t, mirror)
}
