package dictionary

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// FromStored makes the dictionary of length ids that a file lists in order. Each rank gives the blocks that it has
// read, by their index in the file; an id in them ends with a line feed. It is collective, and its errors are agreed.
func FromStored(c *mpi.Comm, blocks map[int64][]byte, length int64) (*Dictionary, error) {
	starts, err := blockStarts(c, blocks)
	if err != nil {
		return nil, err
	}
	if found := starts[len(starts)-1]; found != length {
		return nil, fmt.Errorf("is truncated or damaged: its header declares %d ids, and it has %d", length, found)
	}
	// A block goes whole to the rank in whose even share it starts.
	share := length/int64(c.Size()) + 1
	texts, indices := make([][]byte, c.Size()), make([][]int64, c.Size())
	for _, index := range slices.Sorted(maps.Keys(blocks)) {
		rank := starts[index] / share
		texts[rank], indices[rank] = append(texts[rank], blocks[index]...), append(indices[rank], index, int64(len(blocks[index])))
	}
	if texts, err = mpi.NewExchanger[byte](c).Exchange(texts); err != nil {
		return nil, err
	}
	if indices, err = mpi.NewExchanger[int64](c).Exchange(indices); err != nil {
		return nil, err
	}
	received := make([][]byte, len(starts))
	for rank, text := range texts {
		for block := range slices.Chunk(indices[rank], 2) {
			received[block[0]], text = text[:block[1]], text[block[1]:]
		}
	}
	mine := ids.ListOf(bytes.Join(received, nil))
	order, err := agreeOnOrder(c, &mine)
	if err != nil {
		return nil, err
	}
	d, err := fromRanges(c, mine, order)
	if err != nil {
		return nil, err
	}
	return d, c.Agree(d.checkOrder())
}

// blockStarts is the number of ids before each block, and then the number of all.
func blockStarts(c *mpi.Comm, blocks map[int64][]byte) ([]int64, error) {
	end := []int64{0}
	for index := range blocks {
		end[0] = max(end[0], index+1)
	}
	if err := mpi.Allreduce(c, mpi.Max, end); err != nil {
		return nil, err
	}
	starts := make([]int64, end[0]+1)
	for index, text := range blocks {
		starts[index+1] = int64(ids.Count(text))
	}
	err := mpi.Allreduce(c, mpi.Sum, starts)
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	return starts, err
}

func (d *Dictionary) checkOrder() error {
	var previous []byte
	if i := slices.Index(d.ranks, d.comm.Rank()); i > 0 {
		previous = d.lasts.At(i - 1)
	}
	for i := range d.mine.Len() {
		id := d.mine.At(i)
		if previous != nil && d.order.Compare(previous, id) >= 0 {
			return errors.New("lists its ids out of order, or one of them twice")
		}
		previous = id
	}
	return nil
}
