package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// cores is what every program gets, as ranks or as threads.
const cores = 2

// bench knows where the programs are.
type bench struct {
	binary, mpich, gapDir, fugaku, reference string
	launcher                                 []string
	scratch                                  string
}

// command is a program with its arguments. An argument @NAME is a file that [bench.input] makes.
type command []string

func (c command) with(arguments string) command { return slices.Concat(c, strings.Fields(arguments)) }

func (b *bench) on(ranks int, program string) command {
	return slices.Concat(b.launcher, command{"-n", strconv.Itoa(ranks), program})
}

func (b *bench) ours(ranks int, arguments string) command {
	return b.on(ranks, b.binary).with(arguments)
}

const onHosts = "scripts/on-hosts"

func across(options, program string) command { return append(command{onHosts}.with(options), program) }

func (b *bench) gap(kernel, arguments string) command {
	if b.gapDir == "" {
		return command{""}
	}
	return command{"env", fmt.Sprint("OMP_NUM_THREADS=", cores), filepath.Join(b.gapDir, kernel)}.with(arguments)
}

// execute returns what a command printed, and how long it took.
func (b *bench) execute(c command) (stdout, stderr []byte, took float64, err error) {
	if slices.Contains(c, "") {
		return nil, nil, 0, missingError("its program was not given")
	}
	if c[0] == onHosts && exec.Command(onHosts, "--check").Run() != nil {
		return nil, nil, 0, missingError("test hosts need root")
	}
	c = slices.Clone(c)
	for i, argument := range c {
		if name, ok := strings.CutPrefix(argument, "@"); ok {
			if c[i], err = b.input(name); err != nil {
				return nil, nil, 0, err
			}
		}
	}
	var out, messages bytes.Buffer
	process := exec.Command(c[0], c[1:]...)
	process.Stdout, process.Stderr = &out, &messages
	process.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "SKIP_VALIDATION=1")
	start := time.Now()
	if err := process.Run(); err != nil {
		return nil, nil, 0, fmt.Errorf("%v: %w\n%s", c, err, messages.Bytes())
	}
	return out.Bytes(), messages.Bytes(), time.Since(start).Seconds(), nil
}

// input makes, once, a file named for its generator, such as kron:20.el, or a METIS partition such as grid:9x9.graph.part.4.
func (b *bench) input(name string) (string, error) {
	path := filepath.Join(b.scratch, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	maker := append(b.ours(cores, "convert"), strings.TrimSuffix(name, filepath.Ext(name)), path)
	if graph, parts, ok := strings.Cut(name, ".part."); ok {
		maker = command{"gpmetis", "@" + graph, parts}
	}
	_, _, _, err := b.execute(maker)
	if errors.Is(err, exec.ErrNotFound) {
		err = missingError(maker[0] + " is not installed")
	}
	return path, err
}

// figure takes one measurement.
type figure func() (float64, error)

// byTurns measures the other side first, since that is the one that may be missing.
func byTurns(ours, other figure) func() (float64, float64, error) {
	return func() (our, their float64, err error) {
		if their, err = other(); err == nil {
			our, err = ours()
		}
		return our, their, err
	}
}

func limit(value float64) figure { return func() (float64, error) { return value, nil } }

func (b *bench) wallTime(c command) figure {
	return func() (float64, error) {
		_, _, took, err := b.execute(c)
		return took, err
	}
}

// printed adds up the numbers that a peer prints after the labels.
func (b *bench) printed(c command, labels ...string) figure {
	return func() (float64, error) {
		stdout, stderr, _, err := b.execute(c)
		if err != nil {
			return 0, err
		}
		return sumAfter(slices.Concat(stdout, stderr), labels)
	}
}

func sumAfter(output []byte, labels []string) (sum float64, err error) {
	for _, label := range labels {
		match := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(label) + `:\s*(\S+)`).FindSubmatch(output)
		if match == nil {
			return 0, fmt.Errorf("the peer printed no %q", label)
		}
		value, err := strconv.ParseFloat(string(match[1]), 64)
		if err != nil {
			return 0, err
		}
		sum += value
	}
	return sum, nil
}
