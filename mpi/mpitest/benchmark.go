package mpitest

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/mpi"
)

var resultLine = regexp.MustCompile(`(?m)^Benchmark\S+\s+\d+\s+\S+ \S+.*$`)

// Benchmark runs body on every rank of a job of each size in ranks, and prints
// rank 0's results. body sets up what it needs and calls [Measure] for each
// thing to time.
func Benchmark(b *testing.B, ranks []int, body func(b *testing.B, world *mpi.Comm)) {
	b.Helper()
	for _, n := range ranks {
		b.Run(fmt.Sprintf("ranks=%d", n), func(b *testing.B) {
			b.Helper()
			if isRank() {
				serve(b, func(world *mpi.Comm) { body(b, world) })
				return
			}
			// The ranks must agree on the iterations, so Measure counts them and testing runs it once.
			logs := launch(b, n, "-test.run=^$", "-test.benchtime=1x", "-test.bench="+selector(b.Name(), "test.bench"))
			for _, line := range resultLine.FindAllString(logs[0], -1) {
				fmt.Fprintln(os.Stdout, line)
			}
			b.SkipNow() // the launch itself is no result
		})
	}
}

// Measure times step as a sub-benchmark, within the body of [Benchmark]. It is
// collective: all ranks call step equally often, which b.Loop cannot promise,
// for as long as -benchtime asks. bytes, unless 0, is what one step moves.
func Measure(b *testing.B, world *mpi.Comm, name string, bytes int64, step func() error) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		b.SetBytes(bytes)
		b.ReportAllocs()
		goal, steps := benchtime()
		for n := max(steps, 1); ; {
			elapsed, err := timeSteps(b, world, n, step)
			if err != nil {
				b.Fatal(err)
			}
			if steps > 0 || elapsed >= goal {
				b.N = n //nolint:staticcheck // testing divides by b.N, and the ranks have agreed on n themselves
				return
			}
			n = max(n+1, int(float64(n)*min(100, 1.2*float64(goal)/float64(elapsed+1))))
		}
	})
}

// timeSteps returns the longest time that any rank took for n steps.
func timeSteps(b *testing.B, world *mpi.Comm, n int, step func() error) (time.Duration, error) {
	b.Helper()
	if err := world.Barrier(); err != nil {
		return 0, err
	}
	b.ResetTimer()
	b.StartTimer()
	for range n {
		if err := step(); err != nil {
			return 0, err
		}
	}
	b.StopTimer()
	longest := []time.Duration{b.Elapsed()}
	err := mpi.Allreduce(world, mpi.Max, longest)
	return longest[0], err
}

// benchtime is the user's -benchtime, a duration or else a number of steps.
func benchtime() (goal time.Duration, steps int) {
	text := os.Getenv(benchtimeVariable)
	if strings.HasSuffix(text, "x") {
		_, _ = fmt.Sscanf(text, "%dx", &steps) // the first process has checked it
		return 0, steps
	}
	goal, _ = time.ParseDuration(text)
	return goal, 0
}

const benchtimeVariable = "MPITEST_BENCHTIME"

func userBenchtime() string {
	return benchtimeVariable + "=" + flag.Lookup("test.benchtime").Value.String()
}
