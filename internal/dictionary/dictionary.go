// Package dictionary maps the ids of a graph to the numbers from 0, in order of id, and back.
// Each rank holds one range of it.
package dictionary

import (
	"bytes"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/bfs-rma/bfs-rma/internal/ids"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// Unknown is the number of an id that no vertex has.
const Unknown = -1

// Dictionary is one rank's part of the mapping. Only the MPI goroutine may use it.
type Dictionary struct {
	comm   *mpi.Comm
	length int64
	first  int64 // the id of vertex 0, if the ids are consecutive

	// The rest is set only if they are not.
	order  ids.Order
	starts []int64  // the first vertex of each rank's range
	mine   ids.List // this rank's range
	lasts  ids.List // the last id of each range that is not empty
	ranks  []int    // the ranks that hold those ranges
}

// Consecutive is the dictionary of the ids first, first+1, …, which takes no memory. It is not collective.
func Consecutive(c *mpi.Comm, first, length int64) *Dictionary {
	return &Dictionary{comm: c, length: length, first: first}
}

// fromRanges makes a dictionary of ids that rise within each rank and from rank to rank. It is collective.
func fromRanges(c *mpi.Comm, mine ids.List, order ids.Order) (*Dictionary, error) {
	d := &Dictionary{comm: c, order: order, mine: mine, starts: make([]int64, c.Size())}
	counts := make([]int64, c.Size())
	if err := mpi.Allgather(c, []int64{int64(mine.Len())}, counts); err != nil {
		return nil, err
	}
	for rank, count := range counts {
		d.starts[rank] = d.length
		d.length += count
		if count > 0 {
			d.ranks = append(d.ranks, rank)
		}
	}
	var last ids.List
	if mine.Len() > 0 {
		last.Add(mine.At(mine.Len() - 1))
	}
	var err error
	d.lasts, err = gather(c, last)
	return d, err
}

// gather gives every rank the lists of all, joined in order of rank.
func gather(c *mpi.Comm, mine ids.List) (ids.List, error) {
	in, err := mpi.NewExchanger[byte](c).Exchange(slices.Repeat([][]byte{mine.Text()}, c.Size()))
	return ids.ListOf(slices.Concat(in...)), err
}

// Len is the number of vertices.
func (d *Dictionary) Len() int64 { return d.length }

// First is the id of vertex 0, if the ids are consecutive natural numbers.
func (d *Dictionary) First() (id int64, consecutive bool) { return d.first, d.starts == nil }

// IDs gives the id of each of this rank's vertices. It is collective, and its errors are agreed.
func (d *Dictionary) IDs(vertices []int64) ([]string, error) {
	var err error
	if i := slices.IndexFunc(vertices, func(v int64) bool { return v < 0 || v >= d.length }); i >= 0 {
		err = fmt.Errorf("vertex number %d is outside a graph of %d vertices", vertices[i], d.length)
	}
	if err = d.comm.Agree(err); err != nil {
		return nil, err
	}
	owners := make([]int32, len(vertices))
	var replies [][]byte
	if d.starts == nil {
		var text []byte
		for _, v := range vertices {
			text = append(strconv.AppendInt(text, d.first+v, 10), '\n')
		}
		replies = [][]byte{text}
	} else if replies, err = d.fetch(vertices, owners); err != nil {
		return nil, err
	}
	texts := make([]string, len(replies)) // The ids share these, to spare an allocation for each.
	for rank, reply := range replies {
		texts[rank] = string(reply)
	}
	found := make([]string, len(vertices))
	for i, rank := range owners {
		found[i], texts[rank], _ = strings.Cut(texts[rank], "\n")
	}
	return found, nil
}

// fetch asks for the ids of vertices, and notes in owners whose reply holds each.
func (d *Dictionary) fetch(vertices []int64, owners []int32) (replies [][]byte, err error) {
	questions := make([][]int64, d.comm.Size())
	for i, v := range vertices {
		after, _ := slices.BinarySearch(d.starts, v+1)
		owners[i] = int32(after - 1)
		questions[after-1] = append(questions[after-1], v)
	}
	if questions, err = mpi.NewExchanger[int64](d.comm).Exchange(questions); err != nil {
		return nil, err
	}
	replies = make([][]byte, d.comm.Size())
	start := d.starts[d.comm.Rank()]
	for rank, asked := range questions {
		for _, v := range asked {
			replies[rank] = append(append(replies[rank], d.mine.At(int(v-start))...), '\n')
		}
	}
	return mpi.NewExchanger[byte](d.comm).Exchange(replies)
}

// Vertices gives the number of each of this rank's ids, or Unknown. It is collective.
func (d *Dictionary) Vertices(names []string) ([]int64, error) {
	vertices := make([]int64, len(names))
	if d.starts == nil {
		for i, name := range names {
			vertices[i] = Unknown
			if id, ok := ids.Natural([]byte(name)); ok && id >= d.first && id-d.first < d.length {
				vertices[i] = id - d.first
			}
		}
		return vertices, nil
	}
	questions := make([][]byte, d.comm.Size())
	var id []byte
	for i, name := range names {
		id = append(id[:0], name...)
		rank := d.holder(id)
		if vertices[i] = int64(rank); rank != Unknown {
			questions[rank] = append(append(questions[rank], id...), '\n')
		}
	}
	replies, err := d.answer(questions)
	if err != nil {
		return nil, err
	}
	for i, rank := range vertices {
		if rank != Unknown {
			vertices[i], replies[rank] = replies[rank][0], replies[rank][1:]
		}
	}
	return vertices, nil
}

// holder is the rank in whose range id falls, or Unknown.
func (d *Dictionary) holder(id []byte) int {
	if bytes.IndexByte(id, '\n') >= 0 || d.order == ids.Numeric && !ids.IsInteger(id) {
		return Unknown
	}
	if i := search(&d.lasts, id, d.order.Compare); i < len(d.ranks) {
		return d.ranks[i]
	}
	return Unknown
}

func (d *Dictionary) answer(questions [][]byte) ([][]int64, error) {
	questions, err := mpi.NewExchanger[byte](d.comm).Exchange(questions)
	if err != nil {
		return nil, err
	}
	replies := make([][]int64, d.comm.Size())
	for rank, asked := range questions {
		for line := range bytes.Lines(asked) {
			id, vertex := line[:len(line)-1], int64(Unknown)
			if i := search(&d.mine, id, d.order.Compare); bytes.Equal(d.mine.At(i), id) {
				vertex = d.starts[d.comm.Rank()] + int64(i)
			}
			replies[rank] = append(replies[rank], vertex)
		}
	}
	return mpi.NewExchanger[int64](d.comm).Exchange(replies)
}

// search is the place of the first id in sorted that is not below id.
func search(sorted *ids.List, id []byte, compare func(a, b []byte) int) int {
	return sort.Search(sorted.Len(), func(i int) bool { return compare(sorted.At(i), id) >= 0 })
}
