package compare

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/report"
)

// warmUpRoots trades the time before a comparison starts against the buffers that still grow while it is timed.
const warmUpRoots = 2

// Trial is a comparison that is ready to run. It is the same on all ranks.
type Trial struct {
	Input *input.Graph
	// Graphs has the graph under each layout that an entry names. They share one ownership map.
	Graphs   map[string]*graph.Graph
	Entries  []Entry
	Baseline int
	Roots    []int64
	// Rounds is how many times each entry searches from each root.
	Rounds int
	// Validator, unless nil, checks each entry's result from each root.
	Validator *bfs.Validator
	// Progress, unless nil, is told how many searches are done.
	Progress func(done, total int64)
}

// Build makes the Graphs from the Input. It sets the grid in opts for each. It is collective.
func (t *Trial) Build(opts graph.Options) (err error) {
	t.Graphs = map[string]*graph.Graph{}
	for _, e := range t.Entries {
		if opts.Grid = e.Grid; t.Graphs[e.Layout] == nil && err == nil {
			t.Graphs[e.Layout], err = graph.Build(t.Input, opts)
		}
	}
	return err
}

// contestant is an entry while it runs.
type contestant struct {
	Entry
	searcher *bfs.Searcher
	tally    tally
}

// Run searches from every root with every entry, and fails if any two searches from a root differ in their levels.
// It is collective. It leaves the result's Setting and Matrices to the caller.
func (t *Trial) Run() (*report.Comparison, error) {
	var field []*contestant
	for _, e := range t.Entries {
		s, err := bfs.New(t.Graphs[e.Layout], e.Options)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.Name, err)
		}
		defer s.Free()
		field = append(field, &contestant{Entry: e, searcher: s, tally: newTally(t.Input.Comm())})
	}
	return t.race(field)
}

func (t *Trial) race(field []*contestant) (*report.Comparison, error) {
	for _, root := range t.Roots[:min(warmUpRoots, len(t.Roots))] {
		for _, c := range field {
			if _, err := c.searcher.Search(root); err != nil {
				return nil, fmt.Errorf("%s: %w", c.Name, err)
			}
		}
	}
	// A search finds the caches as the one before has left them, so no entry may always follow the same other one.
	order, shuffler := slices.Clone(field), rand.New(rand.NewPCG(1, 0))
	heats := t.Rounds * len(t.Roots)
	for heat := range heats {
		shuffler.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		if err := t.runHeat(order, heat); err != nil {
			return nil, err
		}
		if t.Progress != nil {
			t.Progress(int64((heat+1)*len(field)), int64(heats*len(field)))
		}
	}
	return t.summarize(field)
}

// runHeat has each contestant search once from one root.
func (t *Trial) runHeat(order []*contestant, heat int) error {
	index := heat % len(t.Roots)
	var first []int32
	for turn, c := range order {
		result, err := c.tally.search(c.searcher, t.Roots[index], index)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		levels := result.Levels()
		if t.Validator != nil && heat < len(t.Roots) {
			if _, err := t.Validator.Check(result.Root, result.Parents, levels); err != nil {
				return fmt.Errorf("%s: %w", c.Name, err)
			}
		}
		if turn == 0 {
			first = slices.Clone(levels)
		}
		if err := t.checkLevels(result.Root, order[0], first, c, levels); err != nil {
			return err
		}
	}
	return nil
}

// checkLevels fails on all ranks if two contestants differ on any.
func (t *Trial) checkLevels(root int64, a *contestant, ofA []int32, b *contestant, ofB []int32) error {
	world := t.Input.Comm()
	var differing []int64
	var mismatch error
	for local := range ofA {
		if ofA[local] != ofB[local] {
			differing = []int64{root, t.Graphs[a.Layout].Owners().Global(world.Rank(), local)}
			mismatch = fmt.Errorf("level %d with %s and level %d with %s", ofA[local], a.Name, ofB[local], b.Name)
			break
		}
	}
	if world.Agree(mismatch) == nil {
		return nil
	}
	ids, err := t.Input.IDs(differing)
	if err == nil && mismatch != nil {
		err = fmt.Errorf("the variants disagree: from root %q, vertex %q has %w", ids[0], ids[1], mismatch)
	}
	return world.Agree(err)
}

func (t *Trial) summarize(field []*contestant) (*report.Comparison, error) {
	ids, err := t.Input.IDs(t.Roots)
	if err != nil {
		return nil, err
	}
	baseline := field[t.Baseline]
	comparison := &report.Comparison{
		Roots: ids, Rounds: t.Rounds, Validated: t.Validator != nil, Baseline: baseline.Name, Traced: baseline.tally.traced,
	}
	baselineSeconds, _ := report.Quantiles(baseline.tally.seconds)
	for _, c := range field {
		v := report.Variant{
			Name: c.Name, Variant: c.Options.Variant.String(), Kind: c.kind(), Layout: c.Layout, Grid: c.Grid.String(),
			Codec: c.Options.Codec.String(), Prune: !c.Options.Unpruned, Direction: c.Options.Direction.String(),
			Transport: c.searcher.Transport().String(),
		}
		if err := c.tally.fill(&v); err != nil {
			return nil, err
		}
		v.Speedup = baselineSeconds / v.Seconds
		comparison.Variants = append(comparison.Variants, v)
	}
	return comparison, nil
}
