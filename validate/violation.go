package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// Violation is the error for a result that is wrong, as opposed to a check that could not be made.
// It is the same on every rank.
type Violation struct { //nolint:errname // it is a verdict on a result, which ViolationError would only lengthen
	// Rule names what was broken.
	Rule string
	// Detail says where, calling the vertices by the input's ids.
	Detail string
}

// Error gives the rule and the detail.
func (v *Violation) Error() string { return "the result breaks " + v.Rule + ": " + v.Detail }

// Vertex marks an argument of [Found] as the number of a vertex. It is printed, under %v, as the input's id for it.
type Vertex int64

// Finding is a broken rule that only the rank which found it knows of.
type Finding struct {
	rule, format string
	args         []any
}

// Found describes a broken rule, with a detail in the manner of fmt.Sprintf.
func Found(rule, format string, args ...any) *Finding { return &Finding{rule, format, args} }

// Agree returns nil if found is nil on all ranks, and otherwise on every rank the [*Violation] for the finding of the
// lowest rank that has one. It serves for rules that owners apply to their own vertices. It is collective.
func (c *Checker[V, E]) Agree(found *Finding) error {
	finder := []int64{int64(c.comm.Size())}
	if found != nil {
		finder[0] = int64(c.comm.Rank())
	}
	if err := mpi.Allreduce(c.comm, mpi.Min, finder); err != nil || finder[0] == int64(c.comm.Size()) {
		return err
	}
	if finder[0] != int64(c.comm.Rank()) {
		found = &Finding{}
	}
	detail, err := found.detail(c.in.IDs)
	if err != nil {
		return err
	}
	text, err := broadcastText(c.comm, int(finder[0]), found.rule+"\x00"+detail)
	if err != nil {
		return err
	}
	rule, detail, _ := strings.Cut(text, "\x00")
	return &Violation{rule, detail}
}

// detail formats the finding, with one call of idsOf.
func (f *Finding) detail(idsOf func(vertices []int64) ([]string, error)) (string, error) {
	var places []int
	var vertices []int64
	for i, arg := range f.args {
		if v, ok := arg.(Vertex); ok {
			places, vertices = append(places, i), append(vertices, int64(v))
		}
	}
	ids, err := idsOf(vertices)
	if err != nil {
		return "", err
	}
	args := slices.Clone(f.args)
	for k, i := range places {
		args[i] = ids[k]
	}
	return fmt.Sprintf(f.format, args...), nil
}

func broadcastText(comm *mpi.Comm, root int, text string) (string, error) {
	length := []int64{int64(len(text))}
	if err := mpi.Bcast(comm, root, length); err != nil {
		return "", err
	}
	bytes := make([]byte, length[0])
	copy(bytes, text)
	err := mpi.Bcast(comm, root, bytes)
	return string(bytes), err
}
