package graph

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"

	"github.com/bfs-rma/bfs-rma/graph/edgelist"
	"github.com/bfs-rma/bfs-rma/graph/input"
	"github.com/bfs-rma/bfs-rma/internal/fault"
	"github.com/bfs-rma/bfs-rma/internal/lines"
	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/pgas"
)

const (
	// sampledChunks trades the time that "auto" spends on a large input against how well it judges the balance.
	sampledChunks = 16
	// blockTolerance is how much more the busiest rank may have to do for the sake of keeping neighbours together.
	blockTolerance = 1.15
	// stripesPerRank trades the edges that are cut against how evenly a thin front falls on the ranks.
	stripesPerRank = 16
	// stripedCut is the share of the edges that stripes may cut.
	stripedCut = 0.04
	// bucketsPerRank trades the size of the histogram behind "balanced" against how evenly it can cut.
	bucketsPerRank = 1024
	partitionSeed  = 1
)

// Partition returns the ownership map of that name for an input. Collective.
//
//   - block, cyclic and random are the maps of package pgas.
//   - balanced gives each rank consecutive vertices with an equal share of the edges.
//   - auto deals out a few blocks to each rank if that cuts hardly any edges, as in a mesh. Otherwise it is block,
//     unless cyclic spreads the edges much more evenly.
//   - Any other name is a file on rank 0 with a line for each vertex that holds its rank, as gpmetis writes it.
func Partition(in *input.Graph, name string) (pgas.Map, error) {
	ranks := in.Comm().Size()
	switch name {
	case "auto", "":
		return bestRegular(in)
	case "block":
		return pgas.Block(in.Vertices, ranks), nil
	case "cyclic":
		return pgas.Cyclic(in.Vertices, ranks), nil
	case "random":
		return pgas.Random(in.Vertices, ranks, partitionSeed), nil
	case "balanced":
		return balanced(in)
	default:
		return partitionFromFile(in, name)
	}
}

func bestRegular(in *input.Graph) (pgas.Map, error) {
	ranks := in.Comm().Size()
	block, cyclic := pgas.Block(in.Vertices, ranks), pgas.Cyclic(in.Vertices, ranks)
	if ranks == 1 || in.Matrix != nil {
		return block, nil
	}
	blockLen := int64(block.Count(0))
	stripeLen := (max(blockLen, 1)-1)/stripesPerRank + 1
	tallies := make([]int64, 2+2*ranks)
	edges, cut, loads := &tallies[0], &tallies[1], tallies[2:]
	err := tallyEnds(in, max(in.Edges.Chunks()/sampledChunks, 1), tallies, func(ends []int64) {
		for i, vertex := range ends {
			loads[vertex/blockLen]++
			loads[int64(ranks)+vertex%int64(ranks)]++
			if i%2 == 1 && vertex/stripeLen != ends[i-1]/stripeLen {
				*cut++
			}
		}
		*edges += int64(len(ends) / 2)
	})
	if float64(*cut) < stripedCut*float64(*edges) {
		return pgas.BlockCyclic(in.Vertices, ranks, stripeLen), err
	}
	if float64(slices.Max(loads[:ranks])) > blockTolerance*float64(slices.Max(loads[ranks:])) {
		return cyclic, err
	}
	return block, err
}

func balanced(in *input.Graph) (pgas.Map, error) {
	ranks := in.Comm().Size()
	if in.Matrix != nil {
		return pgas.Block(in.Vertices, ranks), nil // every vertex has the same expected degree
	}
	width := in.Vertices/int64(ranks*bucketsPerRank) + 1
	buckets := make([]int64, in.Vertices/width+1)
	err := tallyEnds(in, 1, buckets, func(ends []int64) {
		for _, vertex := range ends {
			buckets[vertex/width]++
		}
	})
	if err != nil {
		return pgas.Map{}, err
	}
	var total, before float64
	for _, ends := range buckets {
		total += float64(ends)
	}
	starts := make([]int64, 1, ranks+1)
	for bucket, ends := range buckets {
		// A bucket goes to the rank in whose share its middle lies.
		for len(starts) < ranks && before+float64(ends)/2 > total*float64(len(starts))/float64(ranks) {
			starts = append(starts, int64(bucket)*width)
		}
		before += float64(ends)
	}
	for len(starts) <= ranks {
		starts = append(starts, in.Vertices)
	}
	return pgas.Ranges(starts)
}

// tallyEnds hands the ends of the edges of every stride-th chunk to count, and then sums totals over the ranks.
func tallyEnds(in *input.Graph, stride int, totals []int64, count func(ends []int64)) error {
	var edges []edgelist.Edge
	var ends []int64
	for chunk := stride / 2; chunk < in.Edges.Chunks(); chunk += stride {
		edges, ends = in.Edges.AppendChunk(edges[:0], chunk), ends[:0]
		for _, edge := range edges {
			ends = append(ends, edge.From, edge.To)
		}
		count(ends)
	}
	return mpi.Allreduce(in.Comm(), mpi.Sum, totals)
}

func partitionFromFile(in *input.Graph, path string) (pgas.Map, error) {
	c := in.Comm()
	var owners []int32
	var err error
	if c.Rank() == 0 {
		owners, err = readPartition(path, in.Vertices, c.Size())
	}
	if err := c.Agree(fault.Input(err)); err != nil {
		return pgas.Map{}, err
	}
	if c.Rank() != 0 {
		owners = make([]int32, in.Vertices)
	}
	if err := mpi.Bcast(c, 0, owners); err != nil {
		return pgas.Map{}, err
	}
	return pgas.Table(owners, c.Size())
}

func readPartition(path string, vertices int64, ranks int) ([]int32, error) {
	file, err := source.Open(path, "")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("--partition %q is not auto, block, cyclic, random or balanced, and there is no such file", path)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer file.Close()
	var owners []int32
	scanner := bufio.NewScanner(file.Content(0))
	scanner.Split(lines.Scan)
	for line := 1; scanner.Scan(); line++ {
		text := string(lines.Trim(scanner.Bytes()))
		if text == "" {
			continue
		}
		rank, err := strconv.Atoi(text)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %.40q is not a rank; a partition file has one number on each line", path, line, text)
		}
		if rank < 0 || rank >= ranks {
			return nil, fmt.Errorf("%s:%d: rank %d is out of range: this job has ranks 0 to %d", path, line, rank, ranks-1)
		}
		owners = append(owners, int32(rank))
	}
	if err := scanner.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if int64(len(owners)) != vertices {
		return nil, fmt.Errorf("%s: the partition file has the wrong length: %d lines for %d vertices", path, len(owners), vertices)
	}
	return owners, nil
}
