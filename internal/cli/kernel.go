package cli

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/bfs-rma/bfs-rma/graph"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

// A kernel is one of the algorithms other than the search. It keeps its result, and all its methods are collective.
type kernel interface {
	// run returns the transport that it used.
	run(g *graph.Graph, transport window.Transport) (window.Transport, error)
	validate(in *input.Graph, owners pgas.Map) error
	write(in *input.Graph, owners pgas.Map, path string) error
	// summarize adds the kernel's own fields to r.
	summarize(in *input.Graph, owners pgas.Map, r *kernelRecord) (headline string, err error)
}

type kernelFlags struct {
	kernel    kernel
	input     inputFlags
	layout    layoutFlags
	output    outputFlags
	transport window.Transport
	validate  bool
}

// kernelCommand makes cmd run a kernel. holds is the words for what a line of its result file holds.
func kernelCommand(cmd *cobra.Command, k kernel, holds string) *cobra.Command {
	f := &kernelFlags{kernel: k}
	cmd.Long += "\n\n" + graphHelp
	cmd.Args = operands("GRAPH")
	cmd.Flags().BoolVar(&f.validate, "validate", false, "check the result against the input edges")
	f.output.register(cmd, holds)
	transportFlag(cmd, &f.transport)
	f.input.register(cmd)
	f.layout.register(cmd)
	return asJob(cmd, f.run)
}

// kernelRecord is the JSON of a kernel. One of the three pointers is set.
type kernelRecord struct {
	jobRecord
	graphRecord
	Transport string  `json:"transport"`
	Seconds   float64 `json:"seconds"`
	BytesSent int64   `json:"bytes_sent"`
	Valid     *bool   `json:"valid,omitempty"`
	*componentsRecord
	*colorRecord
	*pagerankRecord
}

func (f *kernelFlags) run(j *job, sources []string) error {
	spread, err := f.layout.resolve(j)
	if err != nil {
		return err
	}
	if err := f.output.check(j, sources, spread); err != nil {
		return err
	}
	in, err := j.load(sources, &f.input)
	if err != nil {
		return err
	}
	g, built, err := j.build(in, spread)
	if err != nil {
		return err
	}
	r := kernelRecord{graphRecord: built}
	if err := f.measure(j, g, &r); err != nil {
		return err
	}
	headline, err := f.kernel.summarize(in.Graph, g.Owners(), &r)
	if err != nil {
		return err
	}
	verdict := f.deliver(in.Graph, g.Owners(), &r)
	if verdict != nil && !isViolation(verdict) {
		return verdict
	}
	if r.jobRecord, err = j.record(); err != nil {
		return err
	}
	if f.output.json {
		return errors.Join(verdict, j.printJSON(r))
	}
	r.print(f.output.summary(j), headline, f.output.path)
	return verdict
}

// measure runs the kernel, and records its time and traffic.
func (f *kernelFlags) measure(j *job, g *graph.Graph, r *kernelRecord) error {
	began, before := time.Now(), j.world.Traffic().Bytes
	used, err := f.kernel.run(g, f.transport)
	if err != nil {
		return err
	}
	sent := j.world.Traffic().Bytes - before
	if r.Seconds, err = j.secondsSince(began); err != nil {
		return err
	}
	r.Transport = used.String()
	r.BytesSent, err = pgas.Reduce(j.world, mpi.Sum, sent)
	return err
}

// deliver validates the result and writes it, as far as the flags ask. An invalid one is not written.
func (f *kernelFlags) deliver(in *input.Graph, owners pgas.Map, r *kernelRecord) error {
	if f.validate {
		err := f.kernel.validate(in, owners)
		if r.Valid = new(err == nil); err != nil {
			return err
		}
	}
	if f.output.path == "" {
		return nil
	}
	return f.kernel.write(in, owners, f.output.path)
}

func (r *kernelRecord) print(w io.Writer, headline, resultPath string) {
	verdict := searchRecord{Valid: r.Valid}.verdict()
	head := overview(r.jobRecord, r.graphRecord)
	head.add("Method", "transport "+r.Transport)
	if resultPath != "" && resultPath != standardStream && verdict != invalid {
		head.add("Result", resultPath)
	}
	head.print(w)
	if r.pagerankRecord != nil {
		fmt.Fprintln(w)
		r.pagerankRecord.table().print(w)
	}
	headline += ": " + formatSeconds(r.Seconds)
	if r.Ranks > 1 {
		headline += ", " + formatBytes(r.BytesSent) + " sent"
	}
	if verdict != "" {
		headline += ", " + verdict
	}
	fmt.Fprintf(w, "\n%s\n", headline)
}
