package projection

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// Counted is what compare printed for a Kronecker graph, on the mpi transport.
type Counted struct {
	Graph    string
	Ranks    int
	Variants []CountedMethod
}

// CountedMethod has the means for one search, over all ranks.
type CountedMethod struct {
	Method
	Transport string
	Bytes     float64 `json:"bytes_sent"`
	Messages  float64
}

func (c Counted) job() (Job, error) {
	job := Job{Ranks: c.Ranks}
	_, err := fmt.Sscanf(c.Graph, "kron:%d", &job.Scale)
	switch {
	case err != nil || len(c.Variants) == 0:
		return job, fmt.Errorf("a count must come from compare on a kron graph, and this one has %d variants on %q", len(c.Variants), c.Graph)
	case c.Ranks < 2 || bits.OnesCount(uint(c.Ranks)) != 1:
		return job, fmt.Errorf("the model needs a power of two from 2 up, not %d ranks", c.Ranks)
	case slices.ContainsFunc(c.Variants, func(v CountedMethod) bool { return v.Transport != "mpi" }):
		return job, errors.New("count with --transport mpi, since shared memory sends frontiers raw")
	}
	return job, nil
}

// Model is the estimate for a method, scaled to one measurement.
type Model struct {
	Method
	// Factor is the data that was counted over the data that was estimated.
	Factor float64
}

// Calibrate returns a model for each method that was counted.
func Calibrate(c Counted) ([]Model, error) {
	job, err := c.job()
	if err != nil {
		return nil, err
	}
	var models []Model
	for _, v := range c.Variants {
		load, err := Estimate(job, v.Method)
		if err != nil {
			return nil, err
		}
		models = append(models, Model{v.Method, (v.Bytes/float64(job.Ranks) - load.Control) / load.Data})
	}
	return models, nil
}

// Predict returns the load on any job.
func (m Model) Predict(job Job) (Load, error) {
	load, err := Estimate(job, m.Method)
	load.Data *= m.Factor
	return load, err
}

// Check returns what a job counted for the model's method, and by what fractions the model exceeds that.
func (m Model) Check(c Counted) (counted CountedMethod, bytesOff, messagesOff float64, err error) {
	job, err := c.job()
	if err != nil {
		return counted, 0, 0, err
	}
	i := slices.IndexFunc(c.Variants, func(v CountedMethod) bool { return v.Method == m.Method })
	if i < 0 {
		return counted, 0, 0, fmt.Errorf("%s was not counted on %d ranks", m.Name, c.Ranks)
	}
	load, err := m.Predict(job)
	counted, ranks := c.Variants[i], float64(job.Ranks)
	return counted, ranks*(load.Data+load.Control)/counted.Bytes - 1, ranks*load.Messages/counted.Messages - 1, err
}

// CheckTable sets the models against some counts, in Markdown.
func CheckTable(models []Model, counts []Counted) (string, error) {
	headings := []string{"Variant", "Factor"}
	for _, c := range counts {
		headings = append(headings, fmt.Sprintf("%d ranks, %s", c.Ranks, c.Graph), "Model")
	}
	rows := tableHead(append(headings, "Messages, at worst"))
	for _, m := range models {
		cells, worst := []string{m.Name, fmt.Sprintf("%.2f", m.Factor)}, 0.0
		for _, c := range counts {
			counted, bytesOff, messagesOff, err := m.Check(c)
			if err != nil {
				return "", err
			}
			if math.Abs(messagesOff) > math.Abs(worst) {
				worst = messagesOff
			}
			cells = append(cells, rounded(counted.Bytes, 3, "B"), signedPercent(bytesOff))
		}
		rows = append(rows, tableRow(append(cells, signedPercent(worst))))
	}
	return strings.Join(rows, ""), nil
}

// TimeTable gives the load and the time of the average rank on some jobs, in Markdown.
func TimeTable(models []Model, jobs []Job, alpha, beta float64) (string, error) {
	headings := []string{"Variant"}
	for _, job := range jobs {
		headings = append(headings, fmt.Sprintf("%s ranks, kron:%d: bytes", humanize.Comma(int64(job.Ranks)), job.Scale), "Messages", "Time", "With hubs")
	}
	rows := tableHead(headings)
	for _, m := range models {
		cells := []string{m.Name}
		for _, job := range jobs {
			load, err := m.Predict(job)
			if err != nil {
				return "", err
			}
			seconds := load.Seconds(alpha, beta)
			cells = append(cells, rounded(load.Data+load.Relayed, 2, "B"), humanize.Comma(int64(significant(load.Latencies, 2))),
				rounded(seconds, 2, "s"), rounded(seconds+load.Hubs*beta, 2, "s"))
		}
		rows = append(rows, tableRow(cells))
	}
	return strings.Join(rows, ""), nil
}

func signedPercent(fraction float64) string {
	if math.Abs(fraction) <= 0.005 {
		return "0%"
	}
	return fmt.Sprintf("%+.0f%%", 100*fraction)
}

func significant(value float64, digits int) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(value))) + 1 - digits)
	return math.Round(value/unit) * unit
}

func rounded(value float64, digits int, unit string) string {
	return humanize.SI(significant(value, digits), unit)
}

func tableRow(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func tableHead(headings []string) []string {
	return []string{tableRow(headings), "|---|" + strings.Repeat("--:|", len(headings)-1) + "\n"}
}
