package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/rivo/uniseg"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/terminal"
)

// printable is for any text from the user or a file that is shown outside a table, a notice or an error.
func printable(text string) string { return terminal.Printable(text) }

// printableError is err with its exit code, as one printable line. A nil error stays nil.
func printableError(err error) error {
	if err == nil {
		return nil
	}
	return fault.WithCode(fault.Code(err), errors.New(printable(err.Error())))
}

// say writes a line to standard error.
func say(text string) { fmt.Fprintf(os.Stderr, "%s: %s\n", filepath.Base(os.Args[0]), printable(text)) }

func formatCount(n int64) string { return humanize.Comma(n) }
func formatBytes(n int64) string { return humanize.IBytes(uint64(max(n, 0))) }

// plural counts things whose plural ends in s.
func plural(n int64, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return formatCount(n) + " " + thing + "s"
}

// formatSeconds gives about three digits, in the unit that suits.
func formatSeconds(seconds float64) string {
	switch {
	case seconds == 0:
		return "0"
	case seconds < 999.5e-6:
		return threeDigits(seconds*1e6) + " µs"
	case seconds < 999.5e-3:
		return threeDigits(seconds*1e3) + " ms"
	case seconds < 600:
		return threeDigits(seconds) + " s"
	default:
		return time.Duration(seconds * float64(time.Second)).Round(time.Second).String()
	}
}

// formatTEPS writes traversed edges a second, such as 2.41 GTEPS.
func formatTEPS(teps float64) string {
	if teps < 1 {
		return "0 TEPS"
	}
	value, prefix := humanize.ComputeSI(teps)
	return threeDigits(value) + " " + prefix + "TEPS"
}

func threeDigits(x float64) string {
	decimals := 0
	if x < 9.995 {
		decimals = 2
	} else if x < 99.95 {
		decimals = 1
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// A table lines up its cells in columns, and makes them printable.
type table struct {
	textColumns int // how many columns, from the first, are set flush left; the rest hold numbers
	rows        [][]string
}

// newTable starts a table with a row of headings, if any are given.
func newTable(textColumns int, headings ...string) *table {
	t := &table{textColumns: textColumns}
	if len(headings) > 0 {
		t.add(headings...)
	}
	return t
}

func (t *table) add(cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = printable(cell)
	}
	t.rows = append(t.rows, row)
}

// print leaves it to w to remember an error.
func (t *table) print(w io.Writer) {
	widths := map[int]int{}
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	var text strings.Builder
	for _, row := range t.rows {
		padded := make([]string, len(row))
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
			if padded[i] = padding + cell; i < t.textColumns {
				padded[i] = cell + padding
			}
		}
		text.WriteString(strings.TrimRight(strings.Join(padded, "  "), " ") + "\n")
	}
	fmt.Fprint(w, text.String())
}
