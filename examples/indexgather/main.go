// Indexgather is the PGAS benchmark of random reads: every rank reads random entries of a distributed table.
// It compares one Gather from a [pgas.Array] with one get for each entry.
//
//	mpirun -n 2 indexgather -transport mpi
package main

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/examples/internal/trial"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func main() { trial.Main(indexGather) }

// entry is what the table holds at an index.
func entry(index int64) int64 { return 3*index + 1 }

func indexGather(t *trial.Trial) error {
	table, err := pgas.NewArray[int64](t.World, t.Owners, t.Transport)
	if err != nil {
		return err
	}
	defer table.Free()
	for local := range table.Local() {
		table.Local()[local] = entry(t.Owners.Global(t.World.Rank(), local))
	}
	if err := table.Sync(); err != nil {
		return err
	}
	var gathered []int64
	aggregated := func() error {
		gathered = table.Gather(t.Indices, gathered[:0])
		return table.Sync()
	}

	plain, err := window.New[int64](t.World, len(table.Local()), t.Transport)
	if err != nil {
		return err
	}
	defer plain.Free()
	copy(plain.Local(), table.Local())
	if err := plain.Sync(); err != nil {
		return err
	}
	got := make([]int64, len(t.Indices))
	oneByOne := func() error {
		for k, index := range t.Indices {
			rank, local := t.Owners.Locate(index)
			if err := plain.Get(rank, local, got[k:k+1]); err != nil {
				return err
			}
		}
		return plain.Sync()
	}

	if err := t.Compare(aggregated, oneByOne); err != nil {
		return err
	}
	for k, index := range t.Indices {
		if gathered[k] != entry(index) || got[k] != entry(index) {
			return fmt.Errorf("index %d was read as %d and %d, but holds %d", index, gathered[k], got[k], entry(index))
		}
	}
	return nil
}
