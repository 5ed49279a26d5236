package pgas

import (
	"errors"
	"fmt"
	"math/bits"
	"reflect"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/window"
)

// Counters is what one rank has done with one structure since it was made.
type Counters struct {
	// Elements is the number of indices or items that the rank has passed in.
	Elements int64
	// Operations is the number of one-sided operations that they were merged into, those on its own part included.
	Operations int64
	// MPICalls is how many of the operations were handed to MPI: all or none, by the transport.
	MPICalls int64
	// Bytes is the size of their data, fetched values included.
	Bytes int64
}

func countersOf(elements int64, w window.Counters) Counters {
	return Counters{elements, w.Puts + w.Gets + w.Accumulates + w.FetchAndOps, w.MPICalls, w.Bytes}
}

// structure is the state that decides whether an operation may go ahead.
type structure struct {
	comm     *mpi.Comm
	kind     string // names the structure in errors
	err      error  // the first since the last Sync
	freed    bool
	elements int64
}

// ready reports whether an operation may start.
func (s *structure) ready() bool { return s.err == nil && !s.gone() }

// gone reports whether the structure has been freed, which makes its use an error.
func (s *structure) gone() bool {
	if s.freed {
		s.failf("it was used after Free")
	}
	return s.freed
}

// ok keeps the first error, and reports whether there has been none.
func (s *structure) ok(err error) bool {
	if s.err == nil {
		s.err = err
	}
	return s.err == nil
}

func (s *structure) failf(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf("pgas: %s on rank %d: %s", s.kind, s.comm.Rank(), fmt.Sprintf(format, args...))
	}
}

// agree hands the kept error to every rank, after which the structure works again.
func (s *structure) agree() error {
	err := s.err
	s.err = nil
	return s.comm.Agree(err)
}

// release frees the structure once, and returns any error that no Sync has reported.
func (s *structure) release(free func() error) error {
	if s.freed {
		return nil
	}
	err := errors.Join(s.err, free())
	s.freed, s.err = true, nil
	return err
}

// setting is an argument of a constructor that must be the same on all ranks.
type setting struct {
	name  string
	value int64
}

// checkAlike returns on every rank an error that names the first setting on which the ranks differ. Collective.
func checkAlike(c *mpi.Comm, kind string, settings ...setting) error {
	extremes := make([]int64, 0, 2*len(settings))
	for _, s := range settings {
		extremes = append(extremes, s.value, ^s.value)
	}
	if err := mpi.Allreduce(c, mpi.Max, extremes); err != nil {
		return err
	}
	for k, s := range settings {
		least, most := ^extremes[2*k+1], extremes[2*k]
		switch {
		case least == most:
		case s.name == lengthSetting:
			return fmt.Errorf("pgas: new %s: the ranks disagree on the %s, from %d to %d", kind, s.name, least, most)
		default:
			return fmt.Errorf("pgas: new %s: the ranks disagree on the %s", kind, s.name)
		}
	}
	return nil
}

const lengthSetting = "length"

func typeSetting(t reflect.Type) setting {
	return setting{"element type", int64(t.Size())<<8 | int64(t.Kind())}
}

func transportSetting(t window.Transport) setting { return setting{"transport", int64(t)} }

// fingerprint is equal for equal maps, and almost never for others.
func (m Map) fingerprint() int64 {
	hash := uint64(m.kind)
	mix := func(v uint64) { hash = (bits.RotateLeft64(hash, 29) + v + 1) * 0x9e3779b97f4a7c15 }
	mix(uint64(m.ranks))
	mix(m.seed)
	for _, start := range m.starts {
		mix(uint64(start))
	}
	for _, place := range m.places {
		mix(uint64(place.rank))
	}
	return int64(hash)
}
