package output

import (
	"cmp"

	"github.com/bfs-rma/bfs-rma/internal/frames"
	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// writerFunc makes a method of a [frames.Writer] the target of a sink.
type writerFunc func([]byte) error

func (w writerFunc) Write(p []byte) (int, error) { return len(p), w(p) }

func (v *conversion) writeBinary() error {
	first, consecutive := v.in.FirstID()
	survey, errIDs := v.surveyIDs()
	tuples, errTuples := v.tuples()
	if err := cmp.Or(errIDs, errTuples); err != nil {
		return err
	}
	h := frames.Header{
		Directed: v.in.Directed, Named: !consecutive, Vertices: v.in.Vertices, Tuples: tuples, FirstID: first,
		FrameSize: frames.FrameSize(tuples, survey.longest),
	}
	return stream(v.in, v.path, func(s *sink) error {
		w, err := frames.NewWriter(s.to, h)
		if err = v.comm.Agree(err); err != nil {
			return err
		}
		var text []byte
		s.to = writerFunc(w.WriteIDs)
		err = v.listedIDs(func(batch []string) error {
			text = text[:0]
			for _, id := range batch {
				text = append(append(text, id...), '\n')
			}
			return s.write(text)
		})
		if err != nil {
			return err
		}
		s.to = writerFunc(w.WriteEdges)
		err = s.inTurn(v.in.Edges.Chunks(), func(data []byte, i int) ([]byte, error) { return h.AppendEdges(data, v.chunk(i)), nil })
		if err != nil {
			return err
		}
		return w.Close()
	})
}

// listedIDs goes through the ids in order, unless they are consecutive. In each round every rank visits the next batch.
func (v *conversion) listedIDs(visit func(batch []string) error) error {
	if _, consecutive := v.in.FirstID(); consecutive {
		return nil
	}
	var vertices []int64
	each := int64(rowsPerRound/v.comm.Size() + 1)
	for start := int64(0); start < v.in.Vertices; start += each * int64(v.comm.Size()) {
		vertices = vertices[:0]
		lo := start + each*int64(v.comm.Rank())
		for vertex := lo; vertex < min(lo+each, v.in.Vertices); vertex++ {
			vertices = append(vertices, vertex)
		}
		batch, err := v.in.IDs(vertices)
		if err != nil {
			return err
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
	return nil
}

// idSurvey describes the ids that are listed.
type idSurvey struct {
	longest int
	natural bool
}

func (v *conversion) surveyIDs() (idSurvey, error) {
	var longest, others int64
	err := v.listedIDs(func(batch []string) error {
		for _, id := range batch {
			longest = max(longest, int64(len(id)))
			if _, ok := ids.Natural([]byte(id)); !ok {
				others = 1
			}
		}
		return nil
	})
	found := []int64{longest, others}
	if err == nil {
		err = mpi.Allreduce(v.comm, mpi.Max, found)
	}
	return idSurvey{int(found[0]), found[1] == 0}, err
}
