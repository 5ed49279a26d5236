package validate

import (
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// All ranks may turn to one owner in the same round. The vertices of a round, on all ranks together and on one, trade
// that owner's buffers against the number of rounds.
const (
	jobRoundLen = 1 << 16
	minRoundLen = 1 << 12
)

// post carries values from the owners of vertices, and evidence to them, in rounds of bounded size.
// Its methods are collective.
type post[V, E mpi.Number] struct {
	comm     *mpi.Comm
	owners   pgas.Map
	roundLen int

	ranks  []int32 // the owner of each vertex of the round
	locals []int
	taken  []int // by rank

	places   letters[int64]
	values   letters[V]
	evidence letters[E]
}

// letters is a list for each rank.
type letters[T mpi.Number] struct {
	*mpi.Exchanger[T]
	to [][]T
}

func newLetters[T mpi.Number](comm *mpi.Comm) letters[T] {
	return letters[T]{mpi.NewExchanger[T](comm), make([][]T, comm.Size())}
}

// send returns what each rank sent here, which is valid until the lists are filled again, and empties the lists.
func (l *letters[T]) send() ([][]T, error) {
	from, err := l.Exchange(l.to)
	for rank := range l.to {
		l.to[rank] = l.to[rank][:0]
	}
	return from, err
}

func newPost[V, E mpi.Number](comm *mpi.Comm, owners pgas.Map) *post[V, E] {
	roundLen := max(jobRoundLen/comm.Size(), minRoundLen)
	return &post[V, E]{
		comm: comm, owners: owners, roundLen: roundLen,
		ranks: make([]int32, roundLen), locals: make([]int, roundLen), taken: make([]int, comm.Size()),
		places: newLetters[int64](comm), values: newLetters[V](comm), evidence: newLetters[E](comm),
	}
}

// rounds is the number of rounds that the rank with the most vertices needs.
func (p *post[V, E]) rounds(vertices int) (int, error) {
	most := []int64{int64(vertices)}
	err := mpi.Allreduce(p.comm, mpi.Max, most)
	return (int(most[0]) + p.roundLen - 1) / p.roundLen, err
}

// address tells the owners of a round's vertices which are meant. It returns the owner of each, and the places among
// this rank's own vertices that each rank means.
func (p *post[V, E]) address(vertices []int64) (ranks []int32, meant [][]int64, err error) {
	ranks = p.ranks[:len(vertices)]
	p.owners.LocateAll(vertices, ranks, p.locals[:len(vertices)])
	for k, rank := range ranks {
		p.places.to[rank] = append(p.places.to[rank], int64(p.locals[k]))
	}
	meant, err = p.places.send()
	return ranks, meant, err
}

// fetch appends the values of a round's vertices to dst, and serves the other ranks from owned.
func (p *post[V, E]) fetch(owned []V, vertices []int64, dst []V) ([]V, error) {
	ranks, meant, err := p.address(vertices)
	if err != nil {
		return dst, err
	}
	for rank, places := range meant {
		reply := p.values.to[rank]
		for _, place := range places {
			reply = append(reply, owned[place])
		}
		p.values.to[rank] = reply
	}
	replies, err := p.values.send()
	if err != nil {
		return dst, err
	}
	clear(p.taken)
	for _, rank := range ranks {
		dst = append(dst, replies[rank][p.taken[rank]])
		p.taken[rank]++
	}
	return dst, nil
}

// deliver sends evidence[k] to the owner of vertices[k], and combines what arrives here into owned.
func (p *post[V, E]) deliver(vertices []int64, evidence []E, op mpi.Op, owned []E) error {
	ranks, meant, err := p.address(vertices)
	if err != nil {
		return err
	}
	for k, rank := range ranks {
		p.evidence.to[rank] = append(p.evidence.to[rank], evidence[k])
	}
	arrived, err := p.evidence.send()
	if err != nil {
		return err
	}
	for rank, places := range meant {
		for k, place := range places {
			owned[place] = combine(op, owned[place], arrived[rank][k])
		}
	}
	return nil
}
