package dictionary

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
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
	text, err := spread(c, blocks, starts)
	if err != nil {
		return nil, err
	}
	mine := ids.ListOf(text)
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

// spread sends each block whole to the rank in whose even share it starts, and joins what arrives in order.
func spread(c *mpi.Comm, blocks map[int64][]byte, starts []int64) ([]byte, error) {
	share := starts[len(starts)-1]/int64(c.Size()) + 1
	texts, labels, sizes := make([][]byte, c.Size()), make([][]int64, c.Size()), make([]int, c.Size())
	for index, block := range blocks {
		sizes[starts[index]/share] += len(block)
	}
	for rank, size := range sizes {
		if rank != c.Rank() {
			texts[rank] = hugemem.Aligned[byte](size)[:0]
		}
	}
	received := make([][]byte, len(starts))
	for index, block := range blocks {
		if rank := int(starts[index] / share); rank == c.Rank() {
			received[index] = block
		} else {
			texts[rank], labels[rank] = append(texts[rank], block...), append(labels[rank], index, int64(len(block)))
		}
	}
	texts, errTexts := mpi.NewExchanger[byte](c).Exchange(texts)
	labels, errLabels := mpi.NewExchanger[int64](c).Exchange(labels)
	if err := cmp.Or(errTexts, errLabels); err != nil {
		return nil, err
	}
	for rank, text := range texts {
		for label := range slices.Chunk(labels[rank], 2) {
			received[label[0]], text = text[:label[1]], text[label[1]:]
		}
	}
	return join(received), nil
}

func join(texts [][]byte) []byte {
	size := 0
	for _, text := range texts {
		size += len(text)
	}
	joined := hugemem.Aligned[byte](size)[:0]
	for _, text := range texts {
		joined = append(joined, text...)
	}
	return joined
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
