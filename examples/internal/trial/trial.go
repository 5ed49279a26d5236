// Package trial is what the histogram and index-gather benchmarks share: their flags, their indices and their clock.
package trial

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// repeats is how often each way is timed. The fastest counts, which leaves out the growth of buffers.
const repeats = 5

// Trial is one rank's part in a benchmark.
type Trial struct {
	World     *mpi.Comm
	Transport window.Transport
	// Owners spreads the table.
	Owners pgas.Map
	// Indices are this rank's accesses, drawn evenly from the whole table.
	Indices []int64
}

// Main reads the command line, runs body on every rank, and exits.
func Main(body func(t *Trial) error) {
	t := new(Trial)
	accesses := flag.Int("n", 4_000_000, "the accesses that each rank makes")
	entries := flag.Int64("table", 100_000, "the entries that each rank owns")
	flag.Func("transport", "auto, shared or mpi", func(name string) (err error) {
		t.Transport, err = window.ParseTransport(name)
		return err
	})
	flag.Parse()
	mpi.Main(func(world *mpi.Comm) error {
		if *accesses < 1 || *entries < 1 || *entries > math.MaxInt32 || flag.NArg() > 0 {
			return errors.New("use -n of at least 1, -table from 1 to 2147483647, and no other argument")
		}
		t.World, t.Owners = world, pgas.Cyclic(*entries*int64(world.Size()), world.Size())
		random := rand.New(rand.NewPCG(uint64(world.Rank()), 0))
		for range *accesses {
			t.Indices = append(t.Indices, random.Int64N(t.Owners.Len()))
		}
		return body(t)
	})
}

// Compare times two ways to make all the accesses, and prints both. Each must end in a Sync. It is collective.
func (t *Trial) Compare(aggregated, oneByOne func() error) error {
	fast, err := t.nanoseconds(aggregated)
	if err != nil {
		return err
	}
	slow, err := t.nanoseconds(oneByOne)
	if err == nil && t.World.Rank() == 0 {
		fmt.Printf("aggregated  %8.2f ns an access\none by one  %8.2f ns an access\nspeed-up    %8.1f\n", fast, slow, slow/fast)
	}
	return err
}

func (t *Trial) nanoseconds(way func() error) (float64, error) {
	fastest := time.Duration(math.MaxInt64)
	for range repeats {
		if err := t.World.Barrier(); err != nil {
			return 0, err
		}
		began := time.Now()
		if err := way(); err != nil {
			return 0, err
		}
		fastest = min(fastest, time.Since(began))
	}
	return pgas.Reduce(t.World, mpi.Max, float64(fastest)/float64(len(t.Indices)))
}
