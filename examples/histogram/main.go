// Histogram is the PGAS benchmark of random writes: every rank adds 1 to random entries of a distributed table.
// It compares a [pgas.AtomicArray], which aggregates the updates, with one atomic operation for each.
//
//	mpirun -n 2 histogram -transport mpi
package main

import (
	"errors"
	"slices"

	"github.com/bfs-rma/bfs-rma/examples/internal/trial"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func main() { trial.Main(histogram) }

func histogram(t *trial.Trial) error {
	counts, err := pgas.NewAtomicArray[int64](t.World, t.Owners, mpi.Sum, t.Transport)
	if err != nil {
		return err
	}
	defer counts.Free()
	aggregated := func() error {
		for _, index := range t.Indices {
			counts.UpdateOne(index, 1)
		}
		return counts.Sync()
	}

	plain, err := window.New[int64](t.World, len(counts.Local()), t.Transport)
	if err != nil {
		return err
	}
	defer plain.Free()
	oneByOne := func() error {
		one := []int64{1}
		for _, index := range t.Indices {
			rank, local := t.Owners.Locate(index)
			if err := plain.Accumulate(rank, local, mpi.Sum, one); err != nil {
				return err
			}
		}
		return plain.Sync()
	}

	if err := t.Compare(aggregated, oneByOne); err != nil {
		return err
	}
	if !slices.Equal(counts.Local(), plain.Local()) {
		return errors.New("the two histograms differ")
	}
	return nil
}
