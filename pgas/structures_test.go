package pgas_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// scene is what a test of a structure runs in.
type scene struct {
	*testing.T
	world     *mpi.Comm
	transport window.Transport
}

// TestStructures shares one launch among all the cases, because launching takes longer than they do.
func TestStructures(t *testing.T) {
	cases := []struct {
		name string
		run  func(scene)
	}{
		{"every bit has one winner", everyBitHasOneWinner},
		{"set and claim share a phase", setAndClaimShareAPhase},
		{"gather returns what was scattered", gatherReturnsWhatWasScattered},
		{"a rank sees its own writes", aRankSeesItsOwnWrites},
		{"updates match a serial fold", updatesMatchASerialFold},
		{"fetched sums are tickets", fetchedSumsAreTickets},
		{"small updates are merged", smallUpdatesAreMerged},
		{"steady state does not allocate", steadyStateDoesNotAllocate},
		{"futures give what waiting gives", futuresGiveWhatWaitingGives},
		{"a queue delivers each item once, in order", aQueueDeliversEachItemOnceInOrder},
		{"a queue refuses misuse", aQueueRefusesMisuse},
		{"a halo array shares and collects", aHaloArraySharesAndCollects},
		{"misuse is reported everywhere", misuseIsReportedEverywhere},
		{"constructors refuse disagreement", constructorsRefuseDisagreement},
		{"use after free is an error", useAfterFreeIsAnError},
	}
	mpitest.Run(t, []int{1, 2, 3}, func(t *testing.T, world *mpi.Comm) {
		for _, transport := range []window.Transport{window.Shared, window.MPI} {
			for _, c := range cases {
				t.Run(transport.String()+"/"+c.name, func(t *testing.T) { c.run(scene{t, world, transport}) })
			}
		}
	})
}

func (s scene) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s scene) refuses(err error, words string) {
	s.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		s.Fatalf("got the error %v, want one that says %q", err, words)
	}
}

func (s scene) freeLater(free func() error) { s.Cleanup(func() { s.must(free()) }) }

func (s scene) bitmap(owners pgas.Map) *pgas.Bitmap {
	b, err := pgas.NewBitmap(s.world, owners, s.transport)
	s.must(err)
	s.freeLater(b.Free)
	return b
}

func (s scene) array(owners pgas.Map) *pgas.Array[int64] {
	a, err := pgas.NewArray[int64](s.world, owners, s.transport)
	s.must(err)
	s.freeLater(a.Free)
	return a
}

func (s scene) sums(owners pgas.Map) *pgas.AtomicArray[int64] {
	a, err := pgas.NewAtomicArray[int64](s.world, owners, mpi.Sum, s.transport)
	s.must(err)
	s.freeLater(a.Free)
	return a
}

// maps spreads n indices in several ways, one of which leaves all ranks but the last with nothing.
func (s scene) maps(n int64) []pgas.Map {
	ranks := s.world.Size()
	lastOwnsAll, err := pgas.Ranges(append(make([]int64, ranks), n))
	s.must(err)
	return []pgas.Map{pgas.Block(n, ranks), pgas.Cyclic(n, ranks), pgas.Random(n, ranks, 7), lastOwnsAll}
}

// randomIndices returns the same indices below n on whichever rank asks for that seed.
func randomIndices(seed, count int, n int64) []int64 {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	indices := make([]int64, count)
	for k := range indices {
		indices[k] = random.Int64N(n)
	}
	return indices
}

func allIndices(n int64) []int64 {
	indices := make([]int64, n)
	for k := range indices {
		indices[k] = int64(k)
	}
	return indices
}

func sameElements[T comparable](s scene, what string, got, want []T) {
	s.Helper()
	if len(got) != len(want) {
		s.Fatalf("%s: %d elements, want %d", what, len(got), len(want))
	}
	if slices.Equal(got, want) {
		return
	}
	for k := range got {
		if got[k] != want[k] {
			s.Fatalf("%s: element %d is %v, want %v", what, k, got[k], want[k])
		}
	}
}
