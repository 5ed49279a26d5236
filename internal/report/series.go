package report

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// How far the work of a rank may differ within a weak-scaling study. Repeated edges are dropped, so the edges of a
// generated graph grow a little faster than its vertices.
const (
	vertexTolerance = 1.1
	edgeTolerance   = 1.6
)

// study is runs that belong on the same axes.
type study struct {
	first  *Run
	series []series
}

// series is the runs of one set of options, by rising size.
type series struct {
	name   string
	points []point
}

// point pools the searches of runs that repeat each other.
type point struct {
	size, cpus           float64
	seconds, teps, bytes float64
	spread               Spread
	oversubscribed       bool
}

// sizer gives a run's place on the horizontal axis.
type sizer struct {
	noun string
	of   func(*Run) int
}

// chooseSizer counts ranks, unless only the threads vary.
func chooseSizer(runs []*Run) sizer {
	ranks := func(r *Run) int { return r.Ranks }
	threads := func(r *Run) int { return r.Threads }
	if !varies(runs, ranks) && varies(runs, threads) {
		return sizer{"thread", threads}
	}
	return sizer{"rank", ranks}
}

func varies[K comparable](runs []*Run, key func(*Run) K) bool {
	return slices.ContainsFunc(runs, func(r *Run) bool { return key(r) != key(runs[0]) })
}

// gather puts each run in the first group with whose first run it belongs.
func gather(runs []*Run, together func(a, b *Run) bool) [][]*Run {
	var groups [][]*Run
	for _, run := range runs {
		if i := slices.IndexFunc(groups, func(group []*Run) bool { return together(group[0], run) }); i >= 0 {
			groups[i] = append(groups[i], run)
		} else {
			groups = append(groups, []*Run{run})
		}
	}
	return groups
}

// sameGraph goes by the sizes, since jobs may reach one file by different paths.
func sameGraph(a, b *Run) bool {
	return a.Vertices == b.Vertices && a.Edges == b.Edges && a.Directed == b.Directed
}

func (s sizer) sameWorkEach(a, b *Run) bool {
	near := func(x, y int64, tolerance float64) bool {
		ratio := float64(x+1) / float64(s.of(a)) / (float64(y+1) / float64(s.of(b)))
		return math.Max(ratio, 1/ratio) <= tolerance
	}
	if s.of(a) == s.of(b) {
		return sameGraph(a, b)
	}
	return generatorOf(a) == generatorOf(b) && a.Directed == b.Directed && !sameGraph(a, b) &&
		near(a.Vertices, b.Vertices, vertexTolerance) && near(a.Edges, b.Edges, edgeTolerance)
}

func generatorOf(r *Run) string {
	if name, _, generated := strings.Cut(r.Graph, ":"); generated {
		return name
	}
	return ""
}

// studies returns the groups of runs in which some options ran at more than one size.
func (s sizer) studies(runs []*Run, together func(a, b *Run) bool) []study {
	runs = slices.Clone(runs)
	slices.SortStableFunc(runs, func(a, b *Run) int { return cmp.Compare(s.of(a), s.of(b)) })
	var studies []study
	for _, group := range gather(runs, together) {
		all := s.split(group)
		if slices.ContainsFunc(all, func(one series) bool { return len(one.points) > 1 }) {
			studies = append(studies, study{group[0], all})
		}
	}
	return studies
}

// circumstances often change along a sweep by themselves. Each is written as the end of a series' name.
var circumstances = []func(*Run) string{
	func(r *Run) string { return "+" + r.Transport },
	func(r *Run) string { return " on " + r.Grid },
	func(r *Run) string { return ", " + counted(r.Threads, "thread") },
	func(r *Run) string { return ", " + counted(len(r.Hosts), "host") },
	func(r *Run) string { return ", partition " + r.Partition },
	func(r *Run) string { return ", " + r.MPI },
}

// split makes a series of each set of options. One of the circumstances only starts another series where one size ran
// under several.
func (s sizer) split(runs []*Run) []series {
	sameSize := func(a, b *Run) bool { return s.of(a) == s.of(b) }
	var all []series
	for _, alike := range gather(runs, func(a, b *Run) bool { return a.options() == b.options() }) {
		telling := slices.DeleteFunc(slices.Clone(circumstances), func(circumstance func(*Run) string) bool {
			return !slices.ContainsFunc(gather(alike, sameSize), func(rivals []*Run) bool { return varies(rivals, circumstance) })
		})
		name := func(r *Run) string {
			var name strings.Builder
			name.WriteString(r.options())
			for _, circumstance := range telling {
				name.WriteString(circumstance(r))
			}
			return name.String()
		}
		for _, line := range gather(alike, func(a, b *Run) bool { return name(a) == name(b) }) {
			one := series{name: name(line[0])}
			for _, repeats := range gather(line, sameSize) {
				one.points = append(one.points, s.pool(repeats...))
			}
			all = append(all, one)
		}
	}
	// The default variant comes first, and so is blue, as the one-sided ones are in a comparison.
	slices.SortFunc(all, func(a, b series) int {
		return cmp.Compare(strings.TrimPrefix(a.name, "auto"), strings.TrimPrefix(b.name, "auto"))
	})
	return all
}

func (s sizer) pool(repeats ...*Run) point {
	p := point{size: float64(s.of(repeats[0])), cpus: float64(repeats[0].Ranks) * float64(repeats[0].Threads)}
	var seconds, rates []float64
	for _, run := range repeats {
		p.oversubscribed = p.oversubscribed || run.Oversubscribed
		for _, search := range run.Searches {
			seconds, rates, p.bytes = append(seconds, search.Seconds), append(rates, search.TEPS), p.bytes+search.BytesSent
		}
	}
	p.bytes /= float64(len(seconds))
	p.seconds, p.spread = Quantiles(seconds)
	p.teps, _ = Quantiles(rates)
	return p
}

// idealSeconds is the time at a point if the series' first point had scaled perfectly: in proportion to the work,
// which grows with the size in weak scaling, and in inverse proportion to the threads of all ranks.
func (s series) idealSeconds(at point, weak bool) float64 {
	first := s.points[0]
	seconds := first.seconds * first.cpus / at.cpus
	if weak {
		seconds *= at.size / first.size
	}
	return seconds
}
