package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/internal/doctor"
)

func doctorCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Test and time this MPI's one-sided operations",
		Long: "Show the MPI, hosts and CPUs of a job, test one-sided operations under contention, time them,\n" +
			"and say what to change. Start it as you start your jobs. The exit code is 1 if a test fails.",
		Example: `  mpirun -n 2 bfs-rma doctor
  mpirun --hostfile hosts bfs-rma doctor --timeout 30s --json`,
		Args: operands(),
	}
	jsonFlag(cmd, &asJSON)
	return asJob(cmd, func(j *job, _ []string) error { return runDoctor(j, asJSON) })
}

type doctorRecord struct {
	jobRecord
	*doctor.Report
}

func runDoctor(j *job, asJSON bool) error {
	found, err := doctor.Examine(j.world)
	if err != nil {
		return err
	}
	r := doctorRecord{Report: found}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	if !r.Healthy {
		err = errors.New("one-sided operations do not work in this job")
	}
	if asJSON {
		return errors.Join(err, j.printJSON(r))
	}
	r.print(j.out)
	return err
}

func (r doctorRecord) print(w io.Writer) {
	t := newTable(2)
	t.add("Job", r.describe())
	t.add("CPU", r.CPU)
	t.add("Windows", fmt.Sprintf("%s memory model; the transport auto is %s", r.MemoryModel, r.Transport))
	label := "Settings"
	for _, setting := range r.Settings {
		t.add(label, setting)
		label = ""
	}
	for _, part := range []*table{t, r.hostTable(), r.transportTable()} {
		if part.print(w); len(part.rows) > 0 {
			fmt.Fprintln(w)
		}
	}
	for _, transport := range r.Transports {
		if transport.Failure != "" {
			fmt.Fprintf(w, "No window on the transport %s: %s\n", transport.Name, printable(transport.Failure))
		}
	}
	if r.Healthy {
		fmt.Fprintf(w, "All checks passed. Times are from rank 0 to rank %d.\n", r.Partner)
	}
	for _, advice := range r.Advice {
		fmt.Fprintln(w, "- "+strings.ReplaceAll(printable(advice), ". ", ".\n  "))
	}
}

func (r doctorRecord) hostTable() *table {
	t := newTable(1, "host", "ranks", "threads", "usable CPUs", "free shared memory")
	for _, h := range r.Placement {
		free := "no limit"
		if h.SharedMemory >= 0 {
			free = formatBytes(h.SharedMemory)
		}
		t.add(h.Name, formatCount(int64(h.Ranks)), formatCount(int64(h.Threads)), fmt.Sprintf("%d of %d", h.Usable, h.CPUs), free)
	}
	return t
}

// transportTable has a column for each transport on which a window could be made.
func (r doctorRecord) transportTable() *table {
	var rows [][]string
	for _, transport := range r.Transports {
		for i, found := range findings(transport) {
			if i == len(rows) {
				rows = append(rows, []string{found[0]})
			}
			rows[i] = append(rows[i], found[1])
		}
	}
	t := newTable(1)
	for _, row := range rows {
		t.add(row...)
	}
	return t
}

// findings are pairs of a label and a value.
func findings(t doctor.Transport) [][2]string {
	if t.Failure != "" {
		return nil
	}
	found := [][2]string{{"transport", t.Name}}
	for _, check := range t.Checks {
		found = append(found, [2]string{"check: " + check.Name, map[bool]string{true: "passed", false: "FAILED"}[check.Passed]})
	}
	latency := func(seconds float64) string {
		if seconds < 999.5e-9 {
			return threeDigits(seconds*1e9) + " ns"
		}
		return formatSeconds(seconds)
	}
	bandwidth := func(bytes float64) string { return humanize.Bytes(uint64(bytes)) + "/s" }
	return append(found, [][2]string{
		{"a busy target answers", map[bool]string{true: "at once", false: "when it polls"}[t.Unaided]},
		{"put one word", latency(t.Timings.Put)},
		{"get one word", latency(t.Timings.Get)},
		{"fetch-or one word", latency(t.Timings.FetchOr)},
		{"sync all ranks", latency(t.Timings.Sync)},
		{"put in bulk", bandwidth(t.Timings.BulkPut)},
		{"get in bulk", bandwidth(t.Timings.BulkGet)},
		{"fetch-or in bulk", bandwidth(t.Timings.BulkFetchOr)},
	}...)
}
