package hosts_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/doctor"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/mpi"
)

type runRecord struct {
	Hosts     []string
	Transport string
	Searches  []struct {
		Reached int64
		Valid   bool
	}
}

// Each word is claimed at once by its owner, a rank of the same host and two of the other.
func TestAtomicsOfTwoRanksOnEachHost(t *testing.T) {
	got := decode[doctor.Report](t, start(t, []string{"--ranks", "2"}, "bfs-rma", "doctor", "--json").Succeeds())
	if !got.Healthy || got.Transport != "mpi" || len(got.Placement) != 2 || got.Placement[1].Ranks != 2 || got.Partner != 3 {
		t.Errorf("the doctor found %+v", got)
	}
}

func TestBusyRankDoesNotStallItsPeer(t *testing.T) {
	got := decode[doctor.Report](t, start(t, nil, "bfs-rma", "doctor", "--json").Succeeds()).Transports[0]
	if !slices.Contains(got.Checks, doctor.Check{Name: "progress", Passed: true}) {
		t.Errorf("a rank that computes and polls did not serve a fetch-or: %+v", got)
	}
	t.Logf("it is served without polling too: %v", got.Unaided)
}

// Several short jobs, because a slow link is where MPICH's shutdown is likely to hang.
func TestSlowLink(t *testing.T) {
	for range 4 {
		job := start(t, []string{"--delay", "1", "--rate", "100mbit"}, "bfs-rma", "kron:10", "--validate", "--json")
		got := decode[runRecord](t, job.Succeeds())
		if !slices.Equal(got.Hosts, []string{"host1", "host2"}) || got.Transport != "mpi" || !got.Searches[0].Valid {
			t.Errorf("got %+v", got)
		}
	}
}

func TestFileThatOneHostHas(t *testing.T) {
	dir := t.TempDir()
	graph, result := filepath.Join(dir, "graph.txt"), filepath.Join(dir, "result.tsv")
	if err := os.WriteFile(graph, []byte("1 2\n2 3\n3 4\n5 6\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	job := start(t, []string{"--only-first", dir}, "bfs-rma", graph, "--undirected", "--root", "1", "--validate", "--output", result)
	job.Succeeds()
	if !strings.Contains(job.Stderr(), "note: ") || !strings.Contains(job.Stderr(), "host1") {
		t.Errorf("the job did not say which host read the file:\n%s", job.Stderr())
	}
	const want = "vertex\tlevel\tparent\n1\t0\t1\n2\t1\t1\n3\t2\t2\n4\t3\t3\n5\t-1\t\n6\t-1\t\n"
	if got, err := os.ReadFile(result); string(got) != want {
		t.Errorf("the result is %q, %v", got, err)
	}
}

func TestSharedTransportIsRefused(t *testing.T) {
	job := start(t, nil, "bfs-rma", "path:9", "--transport", "shared")
	if code := job.Fails("needs all ranks on one host"); code != fault.BadInput {
		t.Errorf("the exit code is %d", code)
	}
}

func TestUsersChoiceOfComponentsIsKeptAndExplained(t *testing.T) {
	if !strings.HasPrefix(mpi.Linked().Version, "Open MPI v4") {
		t.Skip("is about Open MPI 4")
	}
	t.Setenv("OMPI_MCA_osc", "sm")
	job := start(t, nil, "bfs-rma", "doctor")
	if job.Fails("one-sided operations do not work"); !strings.Contains(job.Stdout(), "OMPI_MCA_osc=^ucx") {
		t.Errorf("the doctor did not name the cure:\n%s", job.Stdout())
	}
}
