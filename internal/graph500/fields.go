package graph500

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/bfs-rma/bfs-rma/graph/generate"
)

// The notes go with every result, so that whoever compares it with another program's knows what was measured.
const (
	nedgeNote        = "input tuples in the root's component, with repeats and without self-loops, as reference 3 counts them"
	constructionNote = "includes generating the tuples as they are read; the builder is told the number of vertices"
)

// Fields are the specification's output, in its order and under its names, followed by some that it does not ask for.
// Times are in seconds.
type Fields struct {
	Scale            int     `json:"SCALE"`
	EdgeFactor       int     `json:"edgefactor"`
	SearchCount      int     `json:"NBFS"`
	ConstructionTime float64 `json:"construction_time"`

	MinTime           float64 `json:"bfs_min_time"`
	FirstQuartileTime float64 `json:"bfs_firstquartile_time"`
	MedianTime        float64 `json:"bfs_median_time"`
	ThirdQuartileTime float64 `json:"bfs_thirdquartile_time"`
	MaxTime           float64 `json:"bfs_max_time"`
	MeanTime          float64 `json:"bfs_mean_time"`
	DeviationTime     float64 `json:"bfs_stddev_time"`

	MinTuples           float64 `json:"bfs_min_nedge"`
	FirstQuartileTuples float64 `json:"bfs_firstquartile_nedge"`
	MedianTuples        float64 `json:"bfs_median_nedge"`
	ThirdQuartileTuples float64 `json:"bfs_thirdquartile_nedge"`
	MaxTuples           float64 `json:"bfs_max_nedge"`
	MeanTuples          float64 `json:"bfs_mean_nedge"`
	DeviationTuples     float64 `json:"bfs_stddev_nedge"`

	MinTEPS           float64 `json:"bfs_min_TEPS"`
	FirstQuartileTEPS float64 `json:"bfs_firstquartile_TEPS"`
	MedianTEPS        float64 `json:"bfs_median_TEPS"`
	ThirdQuartileTEPS float64 `json:"bfs_thirdquartile_TEPS"`
	MaxTEPS           float64 `json:"bfs_max_TEPS"`
	MeanTEPS          float64 `json:"bfs_harmonic_mean_TEPS"`
	DeviationTEPS     float64 `json:"bfs_harmonic_stddev_TEPS"`

	MeanValidation   float64 `json:"bfs_mean_validate"`
	Generation       float64 `json:"graph_generation"`
	NedgeNote        string  `json:"nedge_note"`
	ConstructionNote string  `json:"construction_note"`
}

// Fields works out the statistics of a run on the Kronecker graph of that scale.
func (m *Measurements) Fields(scale int) Fields {
	times := summarize(m.Searches, func(s Search) float64 { return s.Time.Seconds() })
	tuples := summarize(m.Searches, func(s Search) float64 { return float64(s.Tuples) })
	teps := summarizeTEPS(m.Searches)
	validations := summarize(m.Searches, func(s Search) float64 { return s.Validation.Seconds() })
	return Fields{
		scale, generate.EdgeFactor, len(m.Searches), m.Construction.Seconds(),
		times.min, times.firstQuartile, times.median, times.thirdQuartile, times.max, times.mean, times.deviation,
		tuples.min, tuples.firstQuartile, tuples.median, tuples.thirdQuartile, tuples.max, tuples.mean, tuples.deviation,
		teps.min, teps.firstQuartile, teps.median, teps.thirdQuartile, teps.max, teps.mean, teps.deviation,
		validations.mean, m.Generation.Seconds(), nedgeNote, constructionNote,
	}
}

// String has a [Line] for each field.
func (f Fields) String() string {
	var text strings.Builder
	for field, value := range reflect.ValueOf(f).Fields() {
		format := "%v"
		if value.CanFloat() {
			format = "%.12g" // the count of tuples is exact up to scale 35
		}
		text.WriteString(Line(field.Tag.Get("json"), fmt.Sprintf(format, value)))
	}
	return text.String()
}

// Line is one field in the form that the specification gives it.
func Line(name, value string) string { return fmt.Sprintf("%-26s %s\n", name+":", value) }
