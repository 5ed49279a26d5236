// Package format names the graph file formats, and holds the options that settle how a file is read where the file
// itself leaves that open. It needs neither MPI nor cgo. Package input does the reading; docs/formats.md has the rules.
package format

import (
	"fmt"
	"slices"
	"strings"
)

// Format is a way of writing a graph into a file.
type Format uint8

// The formats that can be read.
const (
	Auto         Format = iota // recognised from content and name
	EdgeList                   // an edge a line: SNAP, CSV, TSV, KONECT, LDBC
	MatrixMarket               // coordinate or array, of any field and symmetry
	METIS                      // a vertex's neighbours a line
	DIMACS                     // .gr and .col
	Graph500                   // the reference generator's edges, packed into 12 bytes
	Graph500Wide               // the same as two 64-bit integers
	Binary                     // this project's own
)

var formatNames = []string{"auto", "edgelist", "mtx", "metis", "dimacs", "graph500", "graph500-wide", "binary"}

// String is the name that [Parse] takes.
func (f Format) String() string { return nameOf(formatNames, int(f)) }

// Parse finds a format by name: auto, edgelist, mtx, metis, dimacs, graph500, graph500-wide or binary.
func Parse(name string) (Format, error) {
	i := slices.Index(formatNames, strings.ToLower(name))
	if i < 0 {
		return 0, fmt.Errorf("unknown format %q: use one of %s", name, strings.Join(formatNames, ", "))
	}
	return Format(i), nil
}

// Header says whether an edge list starts with a row of column names.
type Header uint8

// The values of [Header].
const (
	HeaderAuto Header = iota
	HeaderYes
	HeaderNo
)

var headerNames = []string{"auto", "yes", "no"}

// String is auto, yes or no.
func (h Header) String() string { return nameOf(headerNames, int(h)) }

// Options override what would be recognised from a file. The zero value overrides nothing.
type Options struct {
	Format Format
	// Encoding names the character set of a text file, such as windows-1252, shift_jis or utf-16le.
	// Without it a file is UTF-8, or UTF-16 or UTF-32 where its bytes show that.
	Encoding string

	// The rest apply to edge lists alone.

	Header Header
	// Separator is one ASCII character, or tab, comma, semicolon, pipe or space. Space means any run of blanks.
	Separator string
	// Columns picks the two ends of an edge, by number from 1 or by name: "2,3" or "payer,payee".
	Columns string
}

func nameOf(names []string, i int) string {
	if i >= len(names) {
		return fmt.Sprintf("unknown (%d)", i)
	}
	return names[i]
}
