// Command bench measures bfs-rma against its peers and its own targets, and prints a table. `make bench` runs it.
//
// The two sides of a row run by turns, so that both meet the same noise. A row whose peer was not given is left out,
// and the table says so.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
)

// row compares two costs, such as times or bytes. It is met if the other is at least want times ours.
type row struct {
	name    string
	work    string
	against string
	want    float64 // 0 if there is no target
	unit    unit
	measure func() (ours, other float64, err error)
}

type unit struct {
	name string
	size float64
}

var (
	milliseconds = unit{"ms", 1e-3}
	seconds      = unit{"s", 1}
	bytesAnEdge  = unit{"B/edge", 1}
	kilobytes    = unit{"kB", 1e3}
	megabytes    = unit{"MB", 1e6}
	gigabytes    = unit{"GB", 1e9}
)

// missingError names what a row needs and was not given.
type missingError string

func (m missingError) Error() string { return string(m) }

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	var b bench
	flag.StringVar(&b.binary, "binary", "bin/bfs-rma", "bfs-rma, built with Open MPI")
	flag.StringVar(&b.mpich, "mpich", "", "bfs-rma, built with MPICH")
	flag.StringVar(&b.gapDir, "gap", "", "the directory with GAP's bfs and cc")
	flag.StringVar(&b.fugaku, "fugaku", "", "Fugaku's BFS")
	flag.StringVar(&b.reference, "reference", "", "the Graph500 reference BFS")
	launcher := flag.String("launcher", "mpiexec", "the command that starts Open MPI jobs")
	pattern := flag.String("rows", "", "a regular expression for the names of the rows to run")
	rounds := flag.Int("rounds", 3, "how often to measure each row")
	flag.Parse()
	chosen, err := regexp.Compile(*pattern)
	if err != nil {
		return fmt.Errorf("-rows: %w", err)
	}
	b.launcher = strings.Fields(*launcher)
	rows := slices.DeleteFunc(b.rows(), func(r row) bool { return !chosen.MatchString(r.name) })
	if len(rows) == 0 || *rounds < 1 || len(b.launcher) == 0 {
		return errors.New("-rows must match a row, -rounds must be at least 1, and -launcher must name a command")
	}
	if b.scratch, err = os.MkdirTemp("", "bfs-rma-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	return printTable(os.Stdout, rows, *rounds)
}

func printTable(w io.Writer, rows []row, rounds int) (failures error) {
	fmt.Fprintln(w, "| Row | Work | bfs-rma | Against | Ratio (range) | Target |\n|---|---|---|---|---|---|")
	for _, r := range rows {
		cells, err := r.cells(rounds)
		if missing, ok := errors.AsType[missingError](err); ok {
			cells = "| not run: " + string(missing) + " | |"
		} else if err != nil {
			cells, failures = "| failed | |", errors.Join(failures, fmt.Errorf("%s: %w", r.name, err))
		}
		fmt.Fprintf(w, "| %s | %s | %s |\n", r.name, r.work, cells)
	}
	return failures
}

// cells gives the medians of both sides and of their ratio.
func (r row) cells(rounds int) (string, error) {
	var ours, others, ratios []float64
	for range rounds {
		our, other, err := r.measure()
		if err != nil {
			return "", err
		}
		ours, others, ratios = append(ours, our), append(others, other), append(ratios, other/our)
	}
	ratio, verdict := median(ratios), "none"
	if r.want > 0 {
		verdict = fmt.Sprintf("%.3g, met", r.want)
		if ratio < r.want {
			verdict = fmt.Sprintf("%.3g, **short**", r.want)
		}
	}
	return fmt.Sprintf("%s | %s %s | %.2f (%.2f–%.2f) | %s", r.unit.format(median(ours)), r.against,
		r.unit.format(median(others)), ratio, slices.Min(ratios), slices.Max(ratios), verdict), nil
}

func (u unit) format(value float64) string {
	if value /= u.size; value >= 100 {
		return fmt.Sprintf("%.0f %s", value, u.name)
	}
	return fmt.Sprintf("%.3g %s", value, u.name)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
