package compare

import (
	"cmp"
	"slices"
	"time"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/internal/report"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// mostGroups is the side of the traffic table, beyond which consecutive ranks share a row and a column.
const mostGroups = 64

// tally adds up one contestant's searches.
type tally struct {
	world          *mpi.Comm
	seconds, rates []float64
	bytes          int64
	messages       int64
	splits         []report.Split
	toRank         []int64 // this rank's bytes
	before, after  []int64

	// The search that is kept level by level is the first that reached the most vertices.
	traced  int
	reached int64
	levels  []bfs.Level
}

func newTally(world *mpi.Comm) tally {
	return tally{world: world, toRank: make([]int64, world.Size())}
}

// search runs and records a search from the root that has that index. It is collective.
func (t *tally) search(s *bfs.Searcher, root int64, index int) (*bfs.Result, error) {
	t.before = t.world.TrafficByRank(t.before[:0])
	result, err := s.Search(root)
	if err != nil {
		return nil, err
	}
	t.after = t.world.TrafficByRank(t.after[:0])
	for rank := range t.toRank {
		t.toRank[rank] += t.after[rank] - t.before[rank]
	}

	stats, err := result.Stats()
	if err != nil {
		return nil, err
	}
	seconds := max(stats.Time, time.Nanosecond).Seconds()
	t.seconds, t.rates = append(t.seconds, seconds), append(t.rates, float64(stats.Edges)/seconds)
	t.bytes, t.messages = t.bytes+stats.BytesSent, t.messages+stats.Messages
	var split report.Split
	for _, level := range stats.Levels {
		split.Compute += level.Compute.Seconds()
		split.Communication += level.Communication.Seconds()
		split.Codec += level.Codec.Seconds()
		split.Waiting += level.Waiting.Seconds()
	}
	t.splits = append(t.splits, split)
	if stats.Reached > t.reached {
		t.traced, t.reached, t.levels = index, stats.Reached, stats.Levels
	}
	return result, nil
}

// fill writes the measurements into v. It is collective.
func (t *tally) fill(v *report.Variant) error {
	n := len(t.seconds)
	mean := func(total int64) int64 { return (total + int64(n)/2) / int64(n) }
	v.Seconds, v.Spread = report.Quantiles(t.seconds)
	v.TEPS, _ = report.Quantiles(t.rates)
	v.BytesSent, v.Messages, v.Split = mean(t.bytes), mean(t.messages), middleSplit(t.splits)
	for _, level := range t.levels {
		v.Levels = append(v.Levels, report.Level{
			BottomUp: level.Direction == bfs.BottomUp, Frontier: level.Frontier,
			RawBytes: level.RawBytes, PrunedBytes: level.PrunedBytes, WireBytes: level.WireBytes,
		})
	}
	var err error
	v.Traffic, err = t.traffic()
	for i, total := range v.Traffic.Cells {
		v.Traffic.Cells[i] = mean(total)
	}
	return err
}

// middleSplit is the mean of the middle half of some searches, so that one stall does not set it apart from their median.
func middleSplit(splits []report.Split) (mean report.Split) {
	total := func(s report.Split) float64 { return s.Compute + s.Communication + s.Codec + s.Waiting }
	slices.SortFunc(splits, func(a, b report.Split) int { return cmp.Compare(total(a), total(b)) })
	middle := splits[len(splits)/4 : len(splits)-len(splits)/4]
	for _, s := range middle {
		mean.Compute += s.Compute / float64(len(middle))
		mean.Communication += s.Communication / float64(len(middle))
		mean.Codec += s.Codec / float64(len(middle))
		mean.Waiting += s.Waiting / float64(len(middle))
	}
	return mean
}

// traffic returns the bytes of all searches by group of ranks. It is collective.
func (t *tally) traffic() (report.Square, error) {
	ranks, me := t.world.Size(), t.world.Rank()
	total := []int64{0}
	for _, bytes := range t.toRank {
		total[0] += bytes
	}
	table := report.NewSquare(min(ranks, mostGroups))
	if err := mpi.Allreduce(t.world, mpi.Sum, total); err != nil {
		return table, err
	}
	// Before a search starts its clock and its count, every pair of ranks spends the same bytes to agree on the root.
	preamble := (total[0] - t.bytes) / max(int64(ranks)*int64(ranks-1), 1)
	row := table.Cells[me*table.Side/ranks*table.Side:]
	for rank, bytes := range t.toRank {
		if rank != me {
			row[rank*table.Side/ranks] += bytes - preamble
		}
	}
	return table, mpi.Allreduce(t.world, mpi.Sum, table.Cells)
}
