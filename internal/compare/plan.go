// Package compare runs variants of the search side by side, on the same graph from the same roots.
package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/bfs"
	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/report"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// Defaults are the names that are compared when the user gives none.
var Defaults = []string{
	"auto", "fetch-or", "accumulate", "put", "alltoallv", "allgather", "packed",
	report.LiuBaseline, report.LiuCompressed, report.LiuPruned,
}

// ladder spells out the three algorithms of Liu (2020).
var ladder = map[string]string{
	report.LiuBaseline:   "allgather+1d+top-down+none+unpruned",
	report.LiuCompressed: "allgather+1d+top-down+concise+unpruned",
	report.LiuPruned:     "allgather+1d+top-down+concise+pruned",
}

// An Axis is an option that a name may set after a plus sign, and of which a [Choice] may list values.
type Axis string

// The values of [Axis], which are also the names of the flags.
const (
	Layout    Axis = "layout"
	Codec     Axis = "codec"
	Prune     Axis = "prune"
	Direction Axis = "direction"
	Transport Axis = "transport"
)

var axes = []Axis{Layout, Codec, Prune, Direction, Transport}

// Values are the words that an axis takes, its default first.
func (a Axis) Values() []string {
	switch a {
	case Layout:
		return []string{"1d", "2d"}
	case Codec:
		return names(compress.Auto, compress.Zstd)
	case Prune:
		return []string{"pruned", "unpruned"}
	case Direction:
		return names(bfs.Switching, bfs.BottomUp)
	default:
		return names(window.Auto, window.MPI)
	}
}

func names[T interface {
	~uint8
	String() string
}](first, last T) []string {
	var all []string
	for value := first; value <= last; value++ {
		all = append(all, value.String())
	}
	return all
}

// Choice is what the user asked to compare.
type Choice struct {
	// Names are variants or rungs of the ladder, each with any options: put+2d+wah. None stands for [Defaults].
	Names []string
	// Lists has values of some axes. A name is run with each combination of those that it does not set itself.
	Lists map[Axis][]string
	// Grid is that of the 2d layout.
	Grid pgas.Grid
}

// Entry is one row of a comparison.
type Entry struct {
	Name    string
	Layout  string
	Grid    pgas.Grid
	Options bfs.Options

	set []Axis // those that have been given a value
}

// Plan returns the entries of a choice. A combination from the lists that makes no sense is left out with a notice,
// but it is an error if nothing is left of a name that the user gave.
func Plan(choice Choice) (entries []Entry, notices []string, err error) {
	if err := choice.checkLists(); err != nil {
		return nil, nil, err
	}
	wanted := choice.Names
	if len(wanted) == 0 {
		wanted = Defaults
	}
	for _, name := range wanted {
		base, err := parse(strings.ToLower(strings.TrimSpace(name)))
		if err != nil {
			return nil, nil, fault.Input(err)
		}
		kept, refusals := choice.expand(base)
		if len(kept) == 0 && len(choice.Names) > 0 {
			return nil, nil, fault.Input(refusals[0])
		}
		for _, refusal := range refusals {
			notices = append(notices, "left out "+refusal.Error())
		}
		for _, e := range kept {
			if !slices.ContainsFunc(entries, func(earlier Entry) bool { return earlier.Name == e.Name }) {
				entries = append(entries, e)
			}
		}
	}
	if choice.Grid.Rows == 1 && slices.ContainsFunc(entries, func(e Entry) bool { return e.Layout != Layout.Values()[0] }) {
		notices = append(notices, fmt.Sprintf("the grid %v has one row, so 2d is the same as 1d", choice.Grid))
	}
	return entries, notices, nil
}

func (c Choice) checkLists() error {
	for _, axis := range axes {
		for _, word := range c.Lists[axis] {
			if !slices.Contains(axis.Values(), word) {
				return fault.Inputf("unknown %s %q: choose among %s", axis, word, strings.Join(axis.Values(), ", "))
			}
		}
	}
	return nil
}

func parse(name string) (Entry, error) {
	words := strings.Split(name, "+")
	if rung, ok := ladder[words[0]]; ok {
		words = append(strings.Split(rung, "+"), words[1:]...)
	}
	e := Entry{Name: name, Layout: Layout.Values()[0]}
	var err error
	if e.Options.Variant, err = bfs.ParseVariant(words[0]); err != nil {
		return e, fmt.Errorf("unknown variant %q: choose among %s, %v", words[0], strings.Join(Defaults, ", "), bfs.Serial)
	}
	for _, word := range words[1:] {
		i := slices.IndexFunc(axes, func(a Axis) bool { return word != "auto" && slices.Contains(a.Values(), word) })
		switch {
		case i < 0:
			return e, fmt.Errorf("unknown option %q in variant %q: give a layout, a codec, a direction, a transport or unpruned", word, name)
		case slices.Contains(e.set, axes[i]):
			return e, fmt.Errorf("variant %q sets the %s twice", name, axes[i])
		}
		e = e.with(axes[i], word)
	}
	return e, nil
}

// with returns the entry with an axis set to one of its values.
func (e Entry) with(axis Axis, word string) Entry {
	value := slices.Index(axis.Values(), word)
	switch axis {
	case Layout:
		e.Layout = word
	case Codec:
		e.Options.Codec = compress.Codec(value)
	case Prune:
		e.Options.Unpruned = value > 0
	case Direction:
		e.Options.Direction = bfs.Direction(value)
	case Transport:
		e.Options.Transport = window.Transport(value)
	}
	e.set = append(slices.Clip(e.set), axis)
	return e
}

// expand combines an entry with the lists, and separates the combinations that make sense from those that do not.
func (c Choice) expand(base Entry) (kept []Entry, refusals []error) {
	all := []Entry{base}
	for _, axis := range axes {
		list := c.Lists[axis]
		// A two-sided variant has no windows, but under mpi alone it too compresses as for a network, as it does in run.
		hasNoChoice := axis == Transport && !base.Options.Variant.OneSided() && !slices.Equal(list, []string{window.MPI.String()})
		if len(list) == 0 || hasNoChoice || slices.Contains(base.set, axis) {
			continue
		}
		var combined []Entry
		for _, e := range all {
			for _, word := range list {
				next := e.with(axis, word)
				// The table has a column for the transport, so one that all entries share stays out of their names.
				if word != axis.Values()[0] && (axis != Transport || len(list) > 1) {
					next.Name += "+" + word
				}
				combined = append(combined, next)
			}
		}
		all = combined
	}
	for _, e := range all {
		if e.Grid = c.Grid; e.Layout == Layout.Values()[0] {
			e.Grid = pgas.Grid{Rows: 1, Columns: c.Grid.Rows * c.Grid.Columns}
		}
		if err := e.Options.Check(e.Grid); err != nil {
			refusals = append(refusals, fmt.Errorf("%s: %w", e.Name, err))
		} else {
			kept = append(kept, e)
		}
	}
	return kept, refusals
}

// Baseline returns the index of the named entry. With no name, it is that of the first two-sided one, or else 0.
func Baseline(entries []Entry, name string) (int, error) {
	if name == "" {
		return max(slices.IndexFunc(entries, func(e Entry) bool { return e.kind() == report.TwoSided }), 0), nil
	}
	var known []string
	for i, e := range entries {
		if strings.EqualFold(e.Name, name) {
			return i, nil
		}
		known = append(known, e.Name)
	}
	return 0, fault.Inputf("the baseline %q is not among the compared variants: %s", name, strings.Join(known, ", "))
}

func (e Entry) kind() report.Kind {
	switch {
	case e.Options.Variant == bfs.Serial:
		return report.Serial
	case e.Options.Variant.OneSided():
		return report.OneSided
	default:
		return report.TwoSided
	}
}
