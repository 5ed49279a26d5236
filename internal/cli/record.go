package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/process"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// jobRecord starts the JSON of every command: what ran, and where.
type jobRecord struct {
	Program   string   `json:"program"`
	Version   string   `json:"version"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
	MPI       string   `json:"mpi"`
	Hosts     []string `json:"hosts"`
	CPU       string   `json:"cpu"`
	CPUs      int      `json:"cpus"`
	Ranks     int      `json:"ranks"`
	Threads   int      `json:"threads"`
	PeakBytes int64    `json:"peak_bytes"`
	Notices   []string `json:"notices"`
	// Oversubscribed says that some host has more threads than CPUs.
	Oversubscribed bool `json:"oversubscribed"`
}

// record describes the job so far, so call it when the work is done. It is collective.
func (j *job) record() (jobRecord, error) {
	if err := j.tellFallbacks(); err != nil {
		return jobRecord{}, err
	}
	r := jobRecord{
		Program: program, Version: version(), Command: strings.Fields(helpPath(j.cmd))[1], Arguments: os.Args[1:],
		MPI: mpi.Linked().Version, CPU: cpuid.CPU.BrandName, Ranks: j.world.Size(), Threads: j.threads,
		Notices: append([]string{}, j.notices...),
	}
	peak := []int64{process.PeakResident()}
	if err := mpi.Allreduce(j.world, mpi.Sum, peak); err != nil {
		return r, err
	}
	r.PeakBytes = peak[0]
	err := r.surveyHosts(j.world)
	return r, err
}

// describe says in a line what the job ran on.
func (r jobRecord) describe() string {
	return fmt.Sprintf("%s × %s on %s of %s, %s", plural(int64(r.Ranks), "rank"), plural(int64(r.Threads), "thread"),
		plural(int64(r.CPUs), "CPU"), plural(int64(len(r.Hosts)), "host"), r.MPI)
}

// surveyHosts lists the hosts in order of rank, and counts the CPUs on them that some rank may use.
func (r *jobRecord) surveyHosts(world *mpi.Comm) error {
	const wordsPerHost = 16 // package mpi knows of 1024 CPUs
	place := map[string]int{}
	for rank := range world.Size() {
		if _, seen := place[world.Host(rank)]; !seen {
			place[world.Host(rank)] = len(r.Hosts)
			r.Hosts = append(r.Hosts, world.Host(rank))
		}
	}
	here := place[world.Host(world.Rank())]
	threads, used := make([]int64, len(r.Hosts)), make([]uint64, wordsPerHost*len(r.Hosts))
	threads[here] = int64(r.Threads)
	for _, cpu := range world.CPUs() {
		used[here*wordsPerHost+cpu/64%wordsPerHost] |= 1 << (cpu % 64)
	}
	if err := errors.Join(mpi.Allreduce(world, mpi.Sum, threads), mpi.Allreduce(world, mpi.Or, used)); err != nil {
		return err
	}
	for host := range r.Hosts {
		cpus := bitops.Count(used[host*wordsPerHost:][:wordsPerHost])
		r.CPUs += cpus
		r.Oversubscribed = r.Oversubscribed || threads[host] > int64(cpus)
	}
	return nil
}
