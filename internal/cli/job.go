package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/process"
	"github.com/bfs-rma/bfs-rma/internal/terminal"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// maxThreads is above any host's CPUs, and refuses a slip of the finger before it exhausts memory.
const maxThreads = 4096

// A job is one rank's part in running a command.
type job struct {
	cmd     *cobra.Command
	world   *mpi.Comm
	threads int
	// out is standard output on rank 0, and discards elsewhere. A failed write fails the job when it ends.
	out     *stickyWriter
	notices []string // those told so far, the same on all ranks
}

type jobFlags struct {
	threads    int
	timeout    time.Duration
	cpuProfile string
}

// asJob makes cmd run body on every rank, and gives it the flags that all jobs have. Call it after adding the others.
// An error that body returns on all ranks is printed once, and decides the exit code.
func asJob(cmd *cobra.Command, body func(j *job, args []string) error) *cobra.Command {
	var f jobFlags
	countFlag(cmd, &f.threads, "threads", maxThreads, "compute on `N` threads in each rank (default: its fair share of the CPUs)")
	cmd.Flags().Var((*timeLimit)(&f.timeout), "timeout", "end the job if one wait for another rank lasts this `TIME`, such as 90s or 5m")
	pathFlag(cmd, &f.cpuProfile, "cpuprofile", "write a CPU profile of each rank to `PREFIX`.RANK.pprof")
	section(cmd, "Job", "threads", "timeout", "cpuprofile")
	cmd.Run = func(cmd *cobra.Command, args []string) {
		mpi.SetTimeout(f.timeout)
		mpi.Main(func(world *mpi.Comm) error {
			j := &job{cmd: cmd, world: world, out: &stickyWriter{to: io.Discard}}
			return printableError(j.run(f, func() error { return body(j, args) }))
		})
	}
	return cmd
}

// withoutMPI makes cmd run body in one process, the first if a launcher has started several.
func withoutMPI(cmd *cobra.Command, body func(args []string) error) *cobra.Command {
	cmd.Run = func(_ *cobra.Command, args []string) {
		if rank, _ := process.LauncherRank(); rank == 0 {
			exit(body(args))
		}
	}
	return cmd
}

func (j *job) run(f jobFlags, body func() error) (err error) {
	if j.world.Rank() == 0 {
		j.out.to = os.Stdout
	}
	if err := j.setThreads(f.threads); err != nil {
		return err
	}
	if f.cpuProfile != "" {
		stop, failed := j.startProfile(f.cpuProfile)
		if failed != nil {
			return failed
		}
		defer func() { err = errors.Join(err, stop()) }()
	}
	if err := body(); err != nil {
		return err
	}
	if err := j.tellFallbacks(); err != nil {
		return err
	}
	return j.out.err
}

func (j *job) setThreads(asked int) error {
	fewest := []int64{int64(j.world.SetThreads(asked))}
	j.threads = j.world.Threads()
	if err := mpi.Allreduce(j.world, mpi.Min, fewest); err != nil {
		return err
	}
	if fewest[0] > 0 && int64(asked) > fewest[0] {
		j.notice(fmt.Sprintf("--threads %d is more than the %s that a rank may use, which will be slow", asked, plural(fewest[0], "CPU")))
	}
	return nil
}

func (j *job) startProfile(prefix string) (stop func() error, err error) {
	file, err := os.Create(fmt.Sprintf("%s.%d.pprof", prefix, j.world.Rank()))
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	if err := j.world.Agree(flagError("--cpuprofile", err)); err != nil {
		return nil, err
	}
	return func() error {
		pprof.StopCPUProfile()
		return file.Close()
	}, nil
}

// onFirstRank runs work on rank 0 alone, and gives its error to all. It is collective.
func (j *job) onFirstRank(work func() error) error {
	var err error
	if j.world.Rank() == 0 {
		err = work()
	}
	return j.world.Agree(err)
}

// notice tells the user something on standard error, once. Every rank gives the same texts.
func (j *job) notice(texts ...string) {
	for _, text := range texts {
		if slices.Contains(j.notices, text) {
			continue
		}
		j.notices = append(j.notices, text)
		if j.world.Rank() == 0 {
			say("note: " + text)
		}
	}
}

// tellFallbacks gives notice of the fallbacks that any rank has taken part in. It is collective.
func (j *job) tellFallbacks() error {
	for {
		untold := slices.DeleteFunc(j.world.Notices(), func(text string) bool { return slices.Contains(j.notices, text) })
		teller, text := []int64{int64(j.world.Size())}, []byte(nil)
		if len(untold) > 0 {
			teller[0], text = int64(j.world.Rank()), []byte(untold[0])
		}
		if err := mpi.Allreduce(j.world, mpi.Min, teller); err != nil || teller[0] == int64(j.world.Size()) {
			return err
		}
		length := []int64{int64(len(text))}
		if err := mpi.Bcast(j.world, int(teller[0]), length); err != nil {
			return err
		}
		text = append(text, make([]byte, length[0])...)[:length[0]]
		if err := mpi.Bcast(j.world, int(teller[0]), text); err != nil {
			return err
		}
		j.notice(string(text))
	}
}

// printf writes to standard output on rank 0. Text from the user must have passed through printable.
func (j *job) printf(format string, args ...any) { fmt.Fprintf(j.out, format, args...) }

// printJSON writes a record to standard output on rank 0, as one line.
func (j *job) printJSON(record any) error {
	if j.world.Rank() != 0 {
		return nil
	}
	text, err := json.Marshal(record)
	if err == nil {
		j.printf("%s\n", terminal.PrintableJSON(string(text)))
	}
	return err
}

// stickyWriter keeps its first error for later, so that rank 0 stays in step with the others.
type stickyWriter struct {
	to  io.Writer
	err error
}

func (w *stickyWriter) Write(p []byte) (int, error) {
	if w.err == nil {
		_, w.err = w.to.Write(p)
	}
	return len(p), nil
}

// flagError blames a flag for err, as bad usage. A nil error stays nil.
func flagError(flag string, err error) error {
	if err == nil {
		return nil
	}
	return fault.Inputf("%s: %w", flag, err)
}
