package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// Table is the same in a terminal and on a page.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// Column describes the cells of one column.
type Column struct {
	Heading string
	Numeric bool
}

// Table has a row for each variant, with its columns of text before those of numbers.
func (c *Comparison) Table() Table {
	t := Table{Columns: []Column{
		{"variant", false}, {"kind", false}, {"transport", false}, {"time", true}, {"spread", true},
		{"speedup", true}, {"rate", true}, {"bytes", true}, {"messages", true},
	}}
	for _, v := range c.Variants {
		spread := "-"
		if c.searches() > 1 && v.Seconds > 0 {
			spread = "±" + percent((v.Spread.Q3-v.Spread.Q1)/2/v.Seconds)
		}
		t.Rows = append(t.Rows, []string{
			v.Name, string(v.Kind), v.Transport, duration(v.Seconds), spread,
			times(v.Speedup), teps(v.TEPS), volume(float64(v.BytesSent)), humanize.Comma(v.Messages),
		})
	}
	return t
}

// summary says in a line what was searched, and on what.
func (c *Comparison) summary() string {
	kind := "undirected"
	if c.Directed {
		kind = "directed"
	}
	return fmt.Sprintf("%s vertices, %s %s edges; %s × %s on %s",
		humanize.Comma(c.Vertices), humanize.Comma(c.Edges), kind,
		counted(c.Ranks, "rank"), counted(c.Threads, "thread"), counted(len(c.Hosts), "host"))
}

// Layouts names those that the variants ran on, such as "1d and 2d on 4x4".
func (c *Comparison) Layouts() string {
	var names []string
	for _, v := range c.Variants {
		names = append(names, strings.Replace(v.Layout, "2d", "2d on "+v.Grid, 1))
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), " and ")
}

// key explains the table's columns.
func (c *Comparison) key() []string {
	key := []string{
		fmt.Sprintf("Time and rate are medians of %s from %s; spread is half the interquartile range.",
			counted(c.searches(), "search"), counted(len(c.Roots), "root")),
		fmt.Sprintf("Speedup is against %s. Bytes and messages are means for one search, over all ranks.", c.Baseline),
	}
	if c.Ranks > 1 && c.transportOf(OneSided) == "shared" {
		key = append(key, "On the shared transport windows are plain memory; --transport mpi times MPI's one-sided calls.")
	}
	return key
}

// Notes are the sentences that go under the table: its key, what it shows, and what may mislead.
func (c *Comparison) Notes() []string { return slices.Concat(c.key(), c.findings(), c.cautions()) }
