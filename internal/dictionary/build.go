package dictionary

import (
	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/internal/pairs"
	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// samplesPerRank trades the size of the sample that every rank sorts against the evenness of their ranges.
const samplesPerRank = 64

// Tokens are the edges that one thread has parsed, whose ends are tokens of its table.
type Tokens struct {
	Table  *ids.Table
	Chunks []*pairs.Chunk
	// Largest is the largest token in the chunks.
	Largest uint32
}

// Build makes the dictionary of all ranks' tokens, and turns each token into its vertex's number.
// Each thread of the team has one element of tokens. It is collective.
func Build(c *mpi.Comm, workers *team.Team, tokens []Tokens) (*Dictionary, error) {
	var chunks []*pairs.Chunk
	largest, edges := []int64{0}, []int64{0}
	for _, t := range tokens {
		chunks, largest[0] = append(chunks, t.Chunks...), max(largest[0], int64(t.Largest))
	}
	for _, chunk := range chunks {
		edges[0] += int64(chunk.Len())
	}
	if err := mpi.Allreduce(c, mpi.Max, largest); err != nil {
		return nil, err
	}
	if err := mpi.Allreduce(c, mpi.Sum, edges); err != nil {
		return nil, err
	}
	if isDense(largest[0], edges[0], c.Size()) {
		return numberDense(c, workers, chunks, largest[0])
	}
	return numberBySorting(c, workers, tokens)
}

// numberBySorting is a sample sort. Each rank takes one range of ids, sorts what it is sent, and replies with numbers.
func numberBySorting(c *mpi.Comm, workers *team.Team, tokens []Tokens) (*Dictionary, error) {
	lists := make([]*ids.List, len(tokens))
	workers.Run(func(thread int) {
		t := tokens[thread]
		for _, chunk := range t.Chunks {
			t.Table.ToPlaces(chunk.Low)
		}
		lists[thread] = &t.Table.List
	})
	order, err := agreeOnOrder(c, lists...)
	if err != nil {
		return nil, err
	}
	splitters, err := chooseSplitters(c, lists, order)
	if err != nil {
		return nil, err
	}
	numbers := make([][]int64, len(lists)) // at first the rank that each id goes to
	workers.Run(func(thread int) { numbers[thread] = destinations(lists[thread], &splitters, order) })
	d, replies, err := ask(c, workers, lists, numbers, order)
	if err != nil {
		return nil, err
	}
	for _, list := range numbers {
		for i, rank := range list {
			list[i], replies[rank] = d.starts[rank]+replies[rank][0], replies[rank][1:]
		}
	}
	workers.Run(func(thread int) {
		for _, chunk := range tokens[thread].Chunks {
			for i, place := range chunk.Low {
				chunk.SetEnd(i, numbers[thread][place])
			}
		}
	})
	return d, nil
}

// agreeOnOrder is Numeric if all ids on all ranks are integers.
func agreeOnOrder(c *mpi.Comm, lists ...*ids.List) (ids.Order, error) {
	order := []ids.Order{ids.Numeric}
	for _, list := range lists {
		for i := 0; i < list.Len() && order[0] == ids.Numeric; i++ {
			if !ids.IsInteger(list.At(i)) {
				order[0] = ids.Bytewise
			}
		}
	}
	err := mpi.Allreduce(c, mpi.Min, order)
	return order[0], err
}

// chooseSplitters gives the last id of each rank's range but the last.
func chooseSplitters(c *mpi.Comm, lists []*ids.List, order ids.Order) (splitters ids.List, err error) {
	total := []int64{0}
	for _, list := range lists {
		total[0] += int64(list.Len())
	}
	if err := mpi.Allreduce(c, mpi.Sum, total); err != nil {
		return splitters, err
	}
	var sample ids.List
	stride := int(total[0]/int64(samplesPerRank*c.Size())) + 1
	for _, list := range lists {
		for i := 0; i < list.Len(); i += stride {
			sample.Add(list.At(i))
		}
	}
	if sample, err = gather(c, sample); err != nil {
		return splitters, err
	}
	sample, _ = sortDistinct(team.New(1), &sample, order)
	for rank := 1; rank < c.Size() && sample.Len() > 0; rank++ {
		splitters.Add(sample.At(rank * sample.Len() / c.Size()))
	}
	return splitters, nil
}

// destinations sends all spellings of one number to one rank, which can then notice them.
func destinations(list, splitters *ids.List, order ids.Order) []int64 {
	compare := order.Compare
	if order == ids.Numeric {
		compare = ids.CompareValues
	}
	ranks := make([]int64, list.Len())
	for i := range ranks {
		ranks[i] = int64(search(splitters, list.At(i), compare))
	}
	return ranks
}

// ask sends each id to its rank. The replies are the ids' places in the ranges of those ranks.
func ask(c *mpi.Comm, workers *team.Team, lists []*ids.List, ranks [][]int64, order ids.Order) (*Dictionary, [][]int64, error) {
	questions := make([][]byte, c.Size())
	for thread, list := range lists {
		for i, rank := range ranks[thread] {
			questions[rank] = append(append(questions[rank], list.At(i)...), '\n')
		}
	}
	questions, err := mpi.NewExchanger[byte](c).Exchange(questions)
	if err != nil {
		return nil, nil, err
	}
	asked := ids.ListOf(join(questions))
	mine, places := sortDistinct(workers, &asked, order)
	replies := make([][]int64, c.Size())
	for rank, text := range questions {
		n := ids.Count(text)
		replies[rank], places = places[:n], places[n:]
	}
	if replies, err = mpi.NewExchanger[int64](c).Exchange(replies); err != nil {
		return nil, nil, err
	}
	d, err := fromRanges(c, mine, order)
	return d, replies, err
}
