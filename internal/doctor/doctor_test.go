package doctor

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/graphtest"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/window"
)

func TestExamine(t *testing.T) {
	mpitest.Run(t, []int{0, 2}, func(t *testing.T, world *mpi.Comm) {
		t.Run("a sound job", func(t *testing.T) { soundJob(t, world) })
		t.Run("faulty operations", func(t *testing.T) { faultyOperations(t, world) })
		if world.Size() > 1 && mpi.Linked().Name == "MPICH" {
			t.Run("a busy rank that never polls", func(t *testing.T) { withoutPolling(t, world) })
		}
	})
}

func soundJob(t *testing.T, c *mpi.Comm) {
	r, err := Examine(c)
	graphtest.Must(t, err)
	if !r.Healthy || r.MemoryModel != "unified" || r.Transport != "shared" || len(r.Transports) != 2 || r.Partner != c.Size()-1 {
		t.Fatalf("the report is %+v", r)
	}
	if h := r.Placement[0]; len(r.Placement) != 1 || h.Ranks != c.Size() || h.Usable < len(c.CPUs()) || h.Usable > h.CPUs {
		t.Errorf("the placement is %+v", r.Placement)
	}
	for _, transport := range r.Transports {
		m := transport.Timings
		if len(transport.Checks) != 4 || c.Rank() == 0 && min(m.Put, m.Get, m.FetchOr, m.Sync, m.BulkPut, m.BulkGet, m.BulkFetchOr) <= 0 {
			t.Errorf("something was left out: %+v", transport)
		}
	}
}

// faulty spoils one kind of operation on a real window.
type faulty struct {
	*window.Window[uint64]
	fault string
}

func (f faulty) PutRuns(runs []window.Run, src []uint64) error {
	if f.fault == "a lost put" {
		runs, src = runs[1:], src[1:]
	}
	return f.Window.PutRuns(runs, src)
}

func (f faulty) GetRuns(runs []window.Run, dst []uint64) error {
	if f.fault == "a short get" {
		runs, dst = runs[1:], dst[1:]
	}
	return f.Window.GetRuns(runs, dst)
}

func (f faulty) AccumulateRuns(runs []window.Run, op mpi.Op, src []uint64) error {
	if f.fault == "a lost update" {
		runs, src = runs[1:], src[1:]
	}
	return f.Window.AccumulateRuns(runs, op, src)
}

func (f faulty) FetchAndOpRuns(runs []window.Run, op mpi.Op, src, fetched []uint64) error {
	err := f.Window.FetchAndOpRuns(runs, op, src, fetched)
	switch f.fault {
	case "two winners":
		fetched[0] = 0
	case "no winner":
		fetched[0] |= src[0]
	}
	return err
}

func faultyOperations(t *testing.T, c *mpi.Comm) {
	w, err := window.New[uint64](c, contendedWords*c.Size(), window.Auto)
	graphtest.Must(t, err)
	defer w.Free()
	for _, want := range []struct{ fault, check string }{
		{"a lost put", "put and get"}, {"a short get", "put and get"}, {"a lost update", "accumulate"},
		{"no winner", "fetch-or"}, {"two winners", "fetch-or"},
	}[:3+c.Size()] {
		checks, err := contend(c, faulty{w, want.fault})
		graphtest.Must(t, err)
		for _, check := range checks {
			if check.Passed == (check.Name == want.check) {
				t.Errorf("with %s, the outcome is %+v", want.fault, check)
			}
		}
	}
}

// withoutPolling needs an MPI that serves operations only inside its calls.
func withoutPolling(t *testing.T, c *mpi.Comm) {
	defer func(usual time.Duration) { pollingTime = usual }(pollingTime)
	pollingTime = 50 * time.Millisecond
	w, err := window.New[uint64](c, 2, window.MPI)
	graphtest.Must(t, err)
	defer w.Free()
	unaided, polled, err := reachBusyRank(c, w, 1, func() {})
	if graphtest.Must(t, err); polled != unaided {
		t.Errorf("a poll that does nothing has changed the outcome from %v to %v", unaided, polled)
	}
}

func TestAdvice(t *testing.T) {
	for _, c := range []struct {
		library, want string
		spoil         func(r *Report, first *Host, throughMPI *Transport)
	}{
		{"MPI", "", func(*Report, *Host, *Transport) {}},
		{"Open MPI", "OMPI_MCA_osc", func(_ *Report, _ *Host, t *Transport) { t.Failure = "no window" }},
		{"MPICH", "another MPI", func(_ *Report, _ *Host, t *Transport) { t.Checks = []Check{{"fetch-or", false}} }},
		{"MPICH", "--transport mpi", func(r *Report, _ *Host, _ *Transport) { r.Transports[0].Failure = "no window" }},
		{"MPICH", "MPICH spins", func(_ *Report, h *Host, _ *Transport) { h.Ranks, h.Threads = 9, 9 }},
		{"Open MPI", "more threads (9) than usable CPUs (8)", func(_ *Report, h *Host, _ *Transport) { h.Threads = 9 }},
		{"MPI", "--bind-to none", func(_ *Report, h *Host, _ *Transport) { h.Threads, h.Usable = 2, 2 }},
		{"MPI", "raise --threads", func(_ *Report, h *Host, _ *Transport) { h.Threads = 6 }},
		{"MPI", "only 64 MiB free", func(_ *Report, h *Host, _ *Transport) { h.SharedMemory = 64 << 20 }},
		{"MPI", "single rank", func(r *Report, _ *Host, _ *Transport) { r.Partner = 0 }},
		{"MPI", "200 times slower", func(_ *Report, _ *Host, t *Transport) { t.Timings.BulkFetchOr = 5e6 }},
		{"MPI", "suggests TCP", func(r *Report, h *Host, t *Transport) {
			r.Placement, t.Timings.FetchOr = append(r.Placement, *h), 40e-6
		}},
	} {
		r := &Report{
			Partner:    1,
			Placement:  []Host{{Name: "a", Ranks: 2, Threads: 8, Usable: 8, CPUs: 8, SharedMemory: 1 << 30}},
			Transports: []Transport{{Name: "shared"}, {Name: "mpi", Timings: Timings{FetchOr: 2e-6, BulkPut: 1e9, BulkFetchOr: 5e8}}},
		}
		c.spoil(r, &r.Placement[0], &r.Transports[1])
		if got := r.advise(c.library); len(got) != min(1, len(c.want)) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("got the advice %q, want only that with %q", got, c.want)
		}
	}
}

func TestSettings(t *testing.T) {
	got := settings([]string{"UCX_TLS=tcp", "HOME=/", "OMPI_MCA_orte_launch=1", "OMPI_MCA_osc=sm"})
	if want := []string{"OMPI_MCA_osc=sm", "UCX_TLS=tcp"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
