package doctor

import (
	"errors"
	"slices"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

const (
	// contendedWords is how much of each rank's part all ranks work on at once.
	contendedWords = 64
	// rounds of puts and accumulates. More would catch a rarer fault, and take longer on a slow network.
	rounds = 16
)

// operations are those of a window that the checks try.
type operations interface {
	Local() []uint64
	PutRuns(runs []window.Run, src []uint64) error
	GetRuns(runs []window.Run, dst []uint64) error
	AccumulateRuns(runs []window.Run, op mpi.Op, src []uint64) error
	FetchAndOpRuns(runs []window.Run, op mpi.Op, src, fetched []uint64) error
	Sync() error
}

// contend has every rank work on every rank's part, its own included. It is collective.
func contend(c *mpi.Comm, w operations) ([]Check, error) {
	var checks []Check
	for _, check := range []struct {
		name string
		run  func(*mpi.Comm, operations) (right bool, err error)
	}{{"put and get", checkPuts}, {"accumulate", checkAccumulates}, {"fetch-or", checkFetchOr}} {
		if err := reset(w); err != nil {
			return nil, err
		}
		right, err := check.run(c, w)
		if err == nil {
			right, err = onAllRanks(c, right)
		}
		if err != nil {
			return nil, err
		}
		checks = append(checks, Check{check.name, right})
	}
	return checks, nil
}

func reset(w operations) error {
	if err := w.Sync(); err != nil {
		return err
	}
	clear(w.Local())
	return w.Sync()
}

func onAllRanks(c *mpi.Comm, holds bool) (bool, error) {
	exceptions := []int32{1}
	if holds {
		exceptions[0] = 0
	}
	err := mpi.Allreduce(c, mpi.Sum, exceptions)
	return exceptions[0] == 0, err
}

// everywhere covers contendedWords of each rank's part. The first is a run of
// its own, because MPI has separate code for a single word.
func everywhere(c *mpi.Comm, offset int) (runs []window.Run) {
	for rank := range c.Size() {
		runs = append(runs,
			window.Run{Rank: rank, Offset: offset, Len: 1}, window.Run{Rank: rank, Offset: offset + 1, Len: contendedWords - 1})
	}
	return runs
}

func filled(c *mpi.Comm, word uint64) []uint64 {
	return slices.Repeat([]uint64{word}, contendedWords*c.Size())
}

// checkPuts has the ranks write side by side, and read back what they wrote.
func checkPuts(c *mpi.Comm, w operations) (bool, error) {
	runs, right := everywhere(c, contendedWords*c.Rank()), true
	sent, got := filled(c, 0), filled(c, 0)
	for round := range rounds {
		stamp := func(from, to, i int) uint64 {
			return uint64(((round*c.Size()+from)*c.Size()+to)*contendedWords+i+1) * 0x9e3779b97f4a7c15 // in all eight bytes
		}
		for i := range sent {
			sent[i] = stamp(c.Rank(), i/contendedWords, i%contendedWords)
		}
		if err := errors.Join(w.PutRuns(runs, sent), w.Sync()); err != nil {
			return false, err
		}
		for i, word := range w.Local()[:len(sent)] {
			right = right && word == stamp(i/contendedWords, c.Rank(), i%contendedWords)
		}
		if err := errors.Join(w.GetRuns(runs, got), w.Sync()); err != nil {
			return false, err
		}
		right = right && slices.Equal(got, sent)
	}
	return right, nil
}

// checkAccumulates has all ranks add to the same words, in both their halves.
func checkAccumulates(c *mpi.Comm, w operations) (bool, error) {
	const addend = 1<<32 | 1
	runs, operands := everywhere(c, 0), filled(c, addend)
	for range rounds {
		if err := w.AccumulateRuns(runs, mpi.Sum, operands); err != nil {
			return false, err
		}
	}
	err := w.Sync()
	return allAre(w.Local()[:contendedWords], addend*rounds*uint64(c.Size())), err
}

// checkFetchOr has all ranks claim the same bits. Each must have exactly one winner.
func checkFetchOr(c *mpi.Comm, w operations) (bool, error) {
	const allBits = 1<<64 - 1
	runs, found, won := everywhere(c, 0), filled(c, 0), filled(c, 0)
	for bit := range 64 {
		if err := w.FetchAndOpRuns(runs, mpi.Or, filled(c, 1<<bit), found); err != nil {
			return false, err
		}
		for i := range found {
			won[i] |= 1 << bit &^ found[i]
		}
	}
	// Where a bit has two winners, the sum of the winnings differs from their union.
	total := slices.Clone(won)
	err := errors.Join(w.Sync(), mpi.Allreduce(c, mpi.Or, won), mpi.Allreduce(c, mpi.Sum, total))
	return allAre(won, allBits) && allAre(total, allBits) && allAre(w.Local()[:contendedWords], allBits), err
}

func allAre(words []uint64, want uint64) bool {
	return slices.Min(words) == want && slices.Max(words) == want
}
