package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/fault"
)

// outline writes each series as its name, and each point as its size and efficiency.
func outline(studies []study, weak bool) string {
	var words []string
	for _, s := range studies {
		for _, one := range s.series {
			words = append(words, "["+one.name+"]")
			for _, p := range one.points {
				words = append(words, fmt.Sprintf("%g:%s", p.size, percent(one.idealSeconds(p, weak)/p.seconds)))
			}
		}
	}
	return strings.Join(words, " ")
}

func TestRunsFallIntoStudies(t *testing.T) {
	with := func(r *Run, threads int, transport string) *Run {
		r.Threads, r.Transport = threads, transport
		return r
	}
	uniform := kron(19, 2, 1)
	uniform.Graph = "uniform:19"
	mpich := kron(18, 2, 9)
	mpich.MPI = "MPICH"
	for name, c := range map[string]struct {
		runs         []*Run
		strong, weak string
	}{
		"one run":          {runs: []*Run{kron(18, 1, 1)}},
		"unrelated":        {runs: []*Run{kron(18, 1, 1), uniform, kron(22, 4, 1)}},
		"strong":           {[]*Run{kron(18, 4, 4), kron(18, 1, 8), kron(18, 2, 4)}, "[auto] 1:100% 2:100% 4:50%", ""},
		"weak":             {[]*Run{kron(18, 1, 1), kron(19, 2, 1), kron(20, 4, 2)}, "", "[auto] 1:100% 2:100% 4:50%"},
		"both":             {[]*Run{kron(19, 1, 4), kron(19, 2, 4), kron(18, 1, 1)}, "[auto] 1:100% 2:50%", "[auto] 1:100% 2:25%"},
		"repeats pool":     {[]*Run{kron(18, 1, 2), kron(18, 1, 6), kron(18, 2, 2)}, "[auto] 1:100% 2:100%", ""},
		"threads only":     {[]*Run{kron(18, 2, 8), with(kron(18, 2, 4), 4, "shared")}, "[auto] 1:100% 4:50%", ""},
		"the same CPUs":    {[]*Run{with(kron(18, 1, 1), 2, "shared"), kron(18, 2, 1)}, "[auto] 1:100% 2:100%", ""},
		"leaving the host": {[]*Run{kron(18, 1, 2), with(kron(18, 2, 1), 1, "mpi")}, "[auto] 1:100% 2:100%", ""},
		"two MPIs":         {[]*Run{kron(18, 1, 2), kron(18, 2, 1), mpich}, "[auto, MPICH] 2:100% [auto, Open MPI] 1:100% 2:100%", ""},
		"two transports": {
			[]*Run{kron(18, 1, 2), kron(18, 2, 1), with(kron(18, 2, 9), 1, "mpi")}, "[auto+mpi] 2:100% [auto+shared] 1:100% 2:100%", "",
		},
	} {
		size := chooseSizer(c.runs)
		strong, weak := outline(size.studies(c.runs, sameGraph), false), outline(size.studies(c.runs, size.sameWorkEach), true)
		if strong != c.strong || weak != c.weak {
			t.Errorf("%s: got strong %q and weak %q, want %q and %q", name, strong, weak, c.strong, c.weak)
		}
	}
}

func TestOversubscribedRunsAreMarked(t *testing.T) {
	crowded := kron(18, 4, 1)
	if page := scalingHTML(t, kron(18, 1, 1), crowded); strings.Contains(page, "○") {
		t.Error("a run with enough cores is marked")
	}
	crowded.Oversubscribed = true
	if page := scalingHTML(t, kron(18, 1, 1), crowded); !strings.Contains(page, "○ 4") || strings.Contains(page, "○ 1") {
		t.Error("the run on 4 ranks is not the one that is marked")
	}
}

func TestReadRunsNamesAFileThatIsNotOurs(t *testing.T) {
	const good = `{"vertices":4,"edges":3,"ranks":2,"threads":1,"variant":"put","searches":[{"seconds":0.5,"teps":6}]}`
	path := filepath.Join(t.TempDir(), "saved.json")
	read := func(text string) ([]*Run, error) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return ReadRuns(path)
	}
	if runs, err := read(good + "\r\n"); err != nil || runs[0].Ranks != 2 || runs[0].Searches[0].Seconds != 0.5 {
		t.Fatalf("got %+v, %v", runs, err)
	}
	for text, want := range map[string]string{
		"":                  "it is empty",
		"0 1\n1 2\n":        "a JSON number",
		"vertex\tlevel\n":   "invalid character",
		"[1]":               "a JSON array",
		`{"name":"left"}`:   `no usable "searches"`,
		`{"ranks":"two"}`:   "cannot be the string",
		`{"variants":[{}]}`: `no usable "seconds"`,
		good[:40]:           "cut short",
		good + "\n" + good:  "a file of its own",
		strings.Replace(good, `"ranks":2`, `"ranks":0`, 1):    `no usable "ranks"`,
		strings.Replace(good, "0.5", "-1", 1):                 `no usable "seconds"`,
		strings.Replace(good, `"teps":6`, `"teps":1e300`, 1):  "impossible",
		strings.Replace(good, `"teps":6`, `"valid":false`, 1): "failed validation",
	} {
		_, err := read(text)
		if fault.Code(err) != fault.BadInput || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want bad input that names the file and says %q", text, err, want)
		}
	}
}
