package pipeline

import (
	"encoding/binary"
	"sync/atomic"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
)

// counting sends each rank the numbers from 1 up, and adds up what it gets.
type counting struct {
	me, round int
	sums      []atomic.Uint64 // by sender
}

// length is 0 for some pairs, and several messages for others.
func length(from, to, round int) uint64 { return uint64((from + 2*to + round) % 3 * 20_000) }

func (c *counting) Fill(_, rank int, out *Stream) {
	for n := range length(c.me, rank, c.round) {
		out.Records = binary.LittleEndian.AppendUint64(out.Records, n+1)
		out.Added()
	}
}

func (c *counting) Drain(rank int, records []byte) {
	for ; len(records) > 0; records = records[8:] {
		c.sums[rank].Add(binary.LittleEndian.Uint64(records))
	}
}

func TestEveryRecordArrivesInItsOwnRound(t *testing.T) {
	mpitest.Run(t, []int{3}, func(t *testing.T, world *mpi.Comm) {
		threads := team.New(1 + world.Rank())
		defer threads.Close()
		pipeline := New(world, threads)
		for round := range 4 {
			stage := &counting{me: world.Rank(), round: round, sums: make([]atomic.Uint64, world.Size())}
			if err := pipeline.Run(stage); err != nil {
				t.Fatal(err)
			}
			for from := range stage.sums {
				if n := length(from, world.Rank(), round); stage.sums[from].Load() != n*(n+1)/2 {
					t.Errorf("round %d: the %d records from rank %d add up to %d", round, n, from, stage.sums[from].Load())
				}
			}
		}
	})
}
