package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/internal/compare"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/output"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// comparedSearches is how often each variant searches by default. It trades the wait against the noise in the medians.
const comparedSearches = 16

type compareFlags struct {
	input         inputFlags
	spread        layoutFlags
	roots         rootFlags
	variants      []string
	lists         map[compare.Axis][]string
	baseline      string
	rounds        int
	deterministic bool
	validate      bool
	page          string
	json          bool
}

func compareCommand() *cobra.Command {
	f := compareFlags{roots: rootFlags{random: comparedSearches}, lists: map[compare.Axis][]string{}}
	cmd := &cobra.Command{
		Use:   "compare GRAPH",
		Short: "Time one-sided against two-sided variants on the same roots",
		Long: `Search one graph from the same roots with each variant in turn, and check that all find the same levels.

A name in --variants is one of
  one-sided     auto, fetch-or, accumulate, put
  two-sided     alltoallv, allgather, packed
  Liu's ladder  liu-baseline, liu-compressed, liu-pruned
  one rank      serial, the only one that is not compared by default
with any options after plus signs, as in put+2d+wah+top-down+unpruned+mpi.

` + graphHelp,
		Example: `  mpirun -n 4 bfs-rma compare kron:20 --report compare.html
  mpirun -n 4 bfs-rma compare kron:20 --variants auto,alltoallv --layout 1d,2d --transport mpi
  mpirun -n 4 bfs-rma compare web.txt.gz --variants put --codec none,wah,auto --json`,
		Args: operands("GRAPH"),
	}
	flags := cmd.Flags()
	flags.Var(&wordList{add: func(name string) error { f.variants = append(f.variants, name); return nil }},
		"variants", "compare the names in this comma-separated `LIST` (default: all)")
	suggestList(cmd, "variants", append(slices.Clone(compare.Defaults), bfs.Serial.String()))
	flags.StringVar(&f.baseline, "baseline", "", "give speedups over the variant of this `NAME` (default: the first two-sided one)")
	suggest(cmd, "baseline", compare.Defaults...)
	f.roots.register(cmd)
	flags.Lookup("root").Usage = "start from this `ID`, as the file writes it; may be repeated"
	countFlag(cmd, &f.rounds, "rounds", math.MaxInt32,
		fmt.Sprintf("search `N` times from each root (default: enough for %d searches)", comparedSearches))
	flags.BoolVar(&f.deterministic, "deterministic", false, "make each parent the largest id among the candidates")
	flags.BoolVar(&f.validate, "validate", false, "check each variant's result from each root against the input edges")
	pathFlag(cmd, &f.page, "report", "write charts to `FILE`, an HTML page that needs no network")
	jsonFlag(cmd, &f.json)
	f.listFlag(cmd, compare.Layout, compare.Layout.Values(), "")
	f.listFlag(cmd, compare.Codec, compare.Codec.Values(), "")
	f.listFlag(cmd, compare.Prune, []string{"true", "false"}, "")
	f.listFlag(cmd, compare.Direction, compare.Direction.Values(), "")
	f.listFlag(cmd, compare.Transport, compare.Transport.Values(), "; shared applies to the one-sided variants only")
	f.input.register(cmd)
	f.spread.registerSpread(cmd)
	return asJob(cmd, f.run)
}

// listFlag defines the flag of an axis, whose values the user spells as words.
func (f *compareFlags) listFlag(cmd *cobra.Command, axis compare.Axis, words []string, remark string) {
	name := string(axis)
	cmd.Flags().Var(&wordList{add: func(word string) error {
		i := slices.Index(words, word)
		if i < 0 {
			return errors.New("use " + oneOf(words))
		}
		f.lists[axis] = append(f.lists[axis], axis.Values()[i])
		return nil
	}}, name, strings.Join(words, ", ")+remark)
	suggestList(cmd, name, words)
	section(cmd, "Run each variant with each of", name)
}

// wordList is a flag that takes words between commas, and may be repeated.
type wordList struct{ add func(word string) error }

func (l *wordList) String() string { return "" }
func (l *wordList) Type() string   { return "LIST" }

func (l *wordList) Set(text string) error {
	for word := range strings.SplitSeq(text, ",") {
		if err := l.add(strings.ToLower(strings.TrimSpace(word))); err != nil {
			return err
		}
	}
	return nil
}

// suggestList makes the shell complete the last word of a [wordList].
func suggestList(cmd *cobra.Command, flag string, words []string) {
	must(cmd.RegisterFlagCompletionFunc(flag, func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		var lists []string
		for _, word := range words {
			lists = append(lists, typed[:strings.LastIndex(typed, ",")+1]+word)
		}
		return lists, cobra.ShellCompDirectiveNoFileComp
	}))
}

// plan says what is compared, and refuses all that can be refused without the graph. It is collective.
func (f *compareFlags) plan(j *job, sources []string) (*compare.Trial, layout, error) {
	if err := f.roots.check(j); err != nil {
		return nil, layout{}, err
	}
	spread, err := f.resolveGrid(j)
	if err != nil {
		return nil, spread, err
	}
	entries, notices, err := compare.Plan(compare.Choice{Names: f.variants, Lists: f.lists, Grid: spread.grid})
	if err != nil {
		return nil, spread, err
	}
	for i := range entries {
		entries[i].Options.Deterministic = f.deterministic
	}
	trial := &compare.Trial{Entries: entries}
	if trial.Baseline, err = compare.Baseline(entries, f.baseline); err != nil {
		return nil, spread, err
	}
	switch {
	case f.page == standardStream:
		return nil, spread, fault.Inputf("--report needs a file, since the results go to standard output")
	case f.page != "":
		if err := output.Check(j.world, f.page, slices.Concat(sources, spread.files())); err != nil {
			return nil, spread, err
		}
	}
	j.notice(notices...)
	return trial, spread, nil
}

// resolveGrid returns the 2d layout. As with run, --grid implies it unless --layout says otherwise. It is collective.
func (f *compareFlags) resolveGrid(j *job) (layout, error) {
	namedTwoD := slices.ContainsFunc(f.variants, func(name string) bool { return slices.Contains(strings.Split(name, "+"), twoD.String()) })
	f.spread.name = twoD
	switch layouts := f.lists[compare.Layout]; {
	case f.spread.grid == (pgas.Grid{}) || namedTwoD:
	case layouts == nil:
		f.lists[compare.Layout] = []string{twoD.String()}
	case !slices.Contains(layouts, twoD.String()):
		f.spread.name = oneD
	}
	return f.spread.resolve(j)
}
