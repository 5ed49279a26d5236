// Package doctor examines a job: where its ranks run, whether one-sided operations
// give right answers under contention, what they cost, and what to change.
package doctor

import (
	"os"
	"regexp"
	"slices"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Report is what an examination found. Settings, timings and the advice that follows from them are those of rank 0.
type Report struct {
	Placement []Host `json:"placement"`
	// MemoryModel is "unified", the only one in which windows can be made, or "unknown" if none could be.
	MemoryModel string `json:"memory_model"`
	// Transport is the one that auto takes.
	Transport string `json:"transport"`
	// Settings are the variables of the environment that choose how MPI communicates.
	Settings []string `json:"settings"`
	// Partner is the rank that rank 0 timed its operations on: the last, on another host if there is one.
	Partner    int         `json:"partner"`
	Transports []Transport `json:"transports"`
	Advice     []string    `json:"advice"`
	Healthy    bool        `json:"healthy"`
}

// Transport is what was found of one way to reach a window.
type Transport struct {
	Name string `json:"name"`
	// Failure says why no window could be made. Nothing else was tried then.
	Failure string  `json:"failure,omitempty"`
	Checks  []Check `json:"checks,omitempty"`
	// Unaided says that an operation completed while its target made no MPI call.
	Unaided bool    `json:"unaided_progress"`
	Timings Timings `json:"timings,omitzero"`
}

// Check is the outcome of one test, on all ranks.
type Check struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
}

func (t Transport) healthy() bool {
	return t.Failure == "" && !slices.ContainsFunc(t.Checks, func(c Check) bool { return !c.Passed })
}

// Examine is collective. What it finds wrong is in the report; an error means that it could not go on.
func Examine(c *mpi.Comm) (*Report, error) {
	r := &Report{MemoryModel: "unknown", Settings: settings(os.Environ()), Partner: partner(c), Healthy: true}
	var err error
	if r.Placement, err = surveyHosts(c); err != nil {
		return nil, err
	}
	for _, asked := range []window.Transport{window.Auto, window.MPI} {
		t, err := r.examine(c, asked)
		if err != nil {
			return nil, err
		}
		r.Transports, r.Healthy = append(r.Transports, t), r.Healthy && t.healthy()
		if t.Name == window.MPI.String() {
			break
		}
	}
	r.Transport = r.Transports[0].Name
	r.Advice = r.advise(mpi.Linked().Name)
	return r, nil
}

func (r *Report) examine(c *mpi.Comm, asked window.Transport) (Transport, error) {
	w, err := window.New[uint64](c, max(bulkWords, contendedWords*c.Size()), asked)
	if err := c.Agree(err); err != nil {
		if asked == window.Auto && c.OneNode() {
			return Transport{Name: window.Shared.String(), Failure: err.Error()}, nil
		}
		return Transport{Name: window.MPI.String(), Failure: err.Error()}, nil
	}
	defer w.Free()
	r.MemoryModel = "unified"
	t := Transport{Name: w.Transport().String()}
	if t.Checks, err = contend(c, w); err != nil {
		return t, err
	}
	unaided, polled, err := reachBusyRank(c, w, r.Partner, c.Poll)
	if err != nil {
		return t, err
	}
	t.Unaided, t.Checks = unaided, append(t.Checks, Check{"progress", polled})
	t.Timings, err = measure(c, w, r.Partner)
	return t, err
}

func partner(c *mpi.Comm) int {
	for rank := c.Size() - 1; rank > 0; rank-- {
		if c.Host(rank) != c.Host(0) {
			return rank
		}
	}
	return c.Size() - 1
}

// A launcher sets dozens of other variables with these prefixes for its own use.
var choosesCommunication = regexp.MustCompile(`^(OMPI_MCA_(osc|pml|btl|mtl)|UCX_|FI_PROVIDER|MPIR_CVAR_(CH4|ASYNC|NOLOCAL))`)

func settings(environment []string) []string {
	chosen := slices.DeleteFunc(environment, func(setting string) bool { return !choosesCommunication.MatchString(setting) })
	slices.Sort(chosen)
	return chosen
}
