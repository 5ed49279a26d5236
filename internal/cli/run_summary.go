package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
)

// These keep a summary on one screen. The JSON has every search and level.
const (
	maxLevelRows  = 20
	maxSearchRows = 6
)

// print writes the summary of a run whose result, if resultPath is not empty, was asked for there.
func (r *runRecord) print(w io.Writer, resultPath string) {
	head := overview(r.jobRecord, r.graphRecord)
	head.add("Method", r.methodRecord.describe())
	last := r.Searches[len(r.Searches)-1]
	if resultPath != "" && resultPath != standardStream && last.verdict() != invalid {
		head.add("Result", resultPath)
	}
	head.print(w)

	shown := last
	if len(r.Searches) > 1 {
		byTime := slices.SortedStableFunc(slices.Values(r.Searches), func(a, b searchRecord) int { return cmp.Compare(a.Seconds, b.Seconds) })
		shown = byTime[(len(byTime)-1)/2]
		fmt.Fprintln(w)
		searchTable(r.Searches).print(w)
		fmt.Fprintf(w, "\n%d searches%s: fastest %s, median %s, slowest %s; harmonic mean %s\n",
			len(byTime), verdictOnAll(last), formatSeconds(byTime[0].Seconds), formatSeconds(shown.Seconds),
			formatSeconds(byTime[len(byTime)-1].Seconds), formatTEPS(harmonicMeanTEPS(r.Searches)))
		fmt.Fprintln(w, "\nThe median search:")
	}
	fmt.Fprintln(w)
	levelTable(shown, r.Ranks > 1).print(w)
	fmt.Fprintf(w, "\n%s\n", r.describeSearch(shown))
}

const invalid = "INVALID"

// verdict is empty for a search that was not validated.
func (s searchRecord) verdict() string {
	switch {
	case s.Valid == nil:
		return ""
	case *s.Valid:
		return "valid"
	default:
		return invalid
	}
}

// verdictOnAll follows from the last search, since a run ends with its first invalid one.
func verdictOnAll(last searchRecord) string {
	switch last.verdict() {
	case "":
		return ""
	case invalid:
		return ", the last " + invalid
	default:
		return ", all valid"
	}
}

func (r *runRecord) describeSearch(s searchRecord) string {
	text := fmt.Sprintf("Root %s reached %s of %s in %s: %s, %s", printable(s.Root), formatCount(s.Reached),
		countVertices(r.Vertices), plural(int64(len(s.Levels)), "level"), formatSeconds(s.Seconds), formatTEPS(s.TEPS))
	if r.Ranks > 1 {
		text += ", " + formatBytes(s.BytesSent) + " sent"
	}
	if s.Atomics > 0 {
		text += ", " + plural(s.Atomics, "MPI atomic")
	}
	if s.Valid != nil {
		text += ", " + s.verdict()
	}
	return text
}

// harmonicMeanTEPS leaves out searches that traversed no edge, any of which would make it zero.
func harmonicMeanTEPS(searches []searchRecord) float64 {
	var counted, inverses float64
	for _, s := range searches {
		if s.TEPS > 0 {
			counted, inverses = counted+1, inverses+1/s.TEPS
		}
	}
	if counted == 0 {
		return 0
	}
	return counted / inverses
}

func searchTable(searches []searchRecord) *table {
	t := newTable(1, "root", "reached", "levels", "time", "speed", "sent")
	for i, s := range searches {
		if i < maxSearchRows-1 || len(searches) == maxSearchRows || s.verdict() == invalid {
			t.add(s.Root, formatCount(s.Reached), formatCount(int64(len(s.Levels))),
				formatSeconds(s.Seconds), formatTEPS(s.TEPS), formatBytes(s.BytesSent), s.verdict())
		} else if i == maxSearchRows-1 {
			t.add("…")
		}
	}
	return t
}

// levelTable has a row for each level, or for each run of levels if there are many.
// A lone rank sends nothing, so without traffic those columns are left out.
func levelTable(s searchRecord, traffic bool) *table {
	const trafficFrom, trafficTo = 4, 8
	unit, perSecond := "µs", 1e6
	if s.Seconds >= 0.1 {
		unit, perSecond = "ms", 1e3
	}
	t := newTable(2)
	add := func(cells ...string) {
		if !traffic {
			cells = slices.Delete(cells, trafficFrom, trafficTo)
		}
		t.add(cells...)
	}
	addLevel := func(label string, l levelRecord) {
		inUnit := func(seconds float64) string { return strconv.FormatFloat(seconds*perSecond, 'f', 0, 64) }
		add(label, l.Direction, formatCount(l.Frontier), formatCount(l.EdgesExamined),
			abbreviate(l.RawBytes), abbreviate(l.PrunedBytes), abbreviate(l.WireBytes), abbreviate(l.Messages),
			inUnit(l.ComputeSeconds), inUnit(l.CommunicationSeconds), inUnit(l.CodecSeconds), inUnit(l.WaitingSeconds))
	}
	add("", "", "", "edges", "raw", "pruned", "wire", "", "compute", "comm", "codec", "wait")
	add("level", "direction", "frontier", "examined", "bytes", "bytes", "bytes", "msgs", unit, unit, unit, unit)
	first := 0
	for levels := range slices.Chunk(s.Levels, levelsPerRow(len(s.Levels))) {
		label := strconv.Itoa(first)
		if first += len(levels); len(levels) > 1 {
			label += "-" + strconv.Itoa(first-1)
		}
		addLevel(label, sumLevels(levels))
	}
	total := sumLevels(s.Levels)
	total.Direction = ""
	addLevel("all", total)
	return t
}

// levelsPerRow is the first of 1, 2, 5, 10, 20, 50 and so on that keeps the table short.
func levelsPerRow(levels int) int {
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if step*maxLevelRows >= levels {
				return step
			}
		}
	}
}

func sumLevels(levels []levelRecord) (sum levelRecord) {
	for i, l := range levels {
		if i > 0 && l.Direction != sum.Direction {
			l.Direction = "both"
		}
		sum.Direction = l.Direction
		sum.Frontier += l.Frontier
		sum.EdgesExamined += l.EdgesExamined
		sum.RawBytes += l.RawBytes
		sum.PrunedBytes += l.PrunedBytes
		sum.WireBytes += l.WireBytes
		sum.Messages += l.Messages
		sum.ComputeSeconds += l.ComputeSeconds
		sum.CommunicationSeconds += l.CommunicationSeconds
		sum.CodecSeconds += l.CodecSeconds
		sum.WaitingSeconds += l.WaitingSeconds
	}
	return sum
}

// abbreviate writes a count in about five characters, such as 9876, 12.3k or 456M.
func abbreviate(n int64) string {
	if n < 10_000 {
		return strconv.FormatInt(n, 10)
	}
	value, prefix := humanize.ComputeSI(float64(n))
	return threeDigits(value) + prefix
}
