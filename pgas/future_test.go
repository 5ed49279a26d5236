package pgas_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func futuresGiveWhatWaitingGives(s scene) {
	const each = 500
	ranks, rank := int64(s.world.Size()), int64(s.world.Rank())
	owners := pgas.Cyclic(each*ranks, s.world.Size())
	b, sums := s.bitmap(owners), s.sums(owners)
	twinBitmap, twinSums := s.bitmap(owners), s.sums(owners)
	counts := []int{0, 40, 900}
	if ranks == 2 {
		counts = append(counts, 1<<20+1)
	}
	for _, count := range counts {
		indices := randomIndices(count, count, each)
		for k := range indices {
			indices[k] += rank * each // no other rank uses these
		}
		lent := slices.Clone(indices)
		claim, update := b.StartClaim(lent), sums.StartFetchUpdate(lent, lent)
		first, second := sums.StartGather(lent), sums.StartGather(lent[:count/2])
		clear(lent)
		s.must(b.Sync())
		sameElements(s, "won", claim.Wait(nil), twinBitmap.Claim(indices, nil))
		sameElements(s, "fetched", update.Wait([]int64{7}), twinSums.FetchUpdate(indices, indices, []int64{7}))
		sameElements(s, "gathered second", second.Wait(nil), twinSums.Gather(indices[:count/2], nil))
		sameElements(s, "gathered first", first.Wait(nil), twinSums.Gather(indices, nil))
		s.must(sums.Sync())
		first.Wait(nil)
		s.refuses(sums.Sync(), "waited for twice")
	}

	failed := sums.StartGather([]int64{0, -1})
	s.refuses(sums.Sync(), "out of range")
	sameElements(s, "a failed gather", failed.Wait(nil), []int64{0, 0})
	late := b.StartClaim([]int64{0})
	s.must(b.Free())
	sameElements(s, "won after Free", late.Wait(nil), nil)
	s.refuses(b.Sync(), "used after Free")
}

// Over TCP nothing completes while its target is outside MPI. The owner stays outside until the other rank has
// started its operations, so if starting waited for them the job would hang.
func TestStartingDoesNotWaitForTheOwner(t *testing.T) {
	t.Setenv("OMPI_MCA_osc", "pt2pt")
	t.Setenv("OMPI_MCA_btl", "self,tcp")
	mpitest.Run(t, []int{2}, func(t *testing.T, world *mpi.Comm) {
		s := scene{t, world, window.MPI}
		started := filepath.Join(mpitest.TempDir(t), "started")
		owners := pgas.Block(200, 2)
		a, b, remote := s.array(owners), s.bitmap(owners), []int64{100, 199}
		s.must(a.Fill(5))
		if world.Rank() == 0 {
			gather, claim := a.StartGather(remote), b.StartClaim(remote)
			s.must(os.WriteFile(started, nil, 0o600))
			sameElements(s, "gathered", gather.Wait(nil), []int64{5, 5})
			sameElements(s, "won", claim.Wait(nil), remote)
		}
		for _, err := os.Stat(started); err != nil; _, err = os.Stat(started) {
			time.Sleep(time.Millisecond)
		}
		s.must(a.Sync())
		s.must(b.Sync())
	})
}
