package load

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/bfs-rma/bfs-rma/internal/source"
	"github.com/bfs-rma/bfs-rma/mpi"
)

// What a rank finds at a path, if not the fingerprint of a regular file.
const (
	absent int64 = -1 - iota
	special
)

// location says who can read a file.
type location struct {
	// lead is the lowest rank that has it, or rank 0 if none has.
	lead  int
	found bool
	// everywhere says that it is a regular file on all ranks.
	everywhere bool
}

// locate finds the ranks that have a file, and makes sure that they have the same. It is collective.
func locate(c *mpi.Comm, path string) (location, error) {
	if path == source.Stdin {
		return location{found: true}, nil
	}
	all := make([]int64, c.Size())
	if err := mpi.Allgather(c, []int64{fingerprint(path)}, all); err != nil {
		return location{}, err
	}
	lead := slices.IndexFunc(all, func(sum int64) bool { return sum != absent })
	if lead < 0 || all[lead] == special {
		return location{lead: max(lead, 0), found: lead >= 0}, nil
	}
	if other := slices.IndexFunc(all, func(sum int64) bool { return sum >= 0 && sum != all[lead] }); other >= 0 {
		return location{}, fmt.Errorf("is one file for rank %d on %s and another for rank %d on %s: make the copies equal, or keep only one",
			lead, c.Host(lead), other, c.Host(other))
	}
	return location{lead: lead, found: true, everywhere: slices.Min(all) >= 0}, nil
}

// fingerprint sums a regular file's length and samples of it. It opens nothing else, since a pipe can be read only once.
func fingerprint(path string) int64 {
	const samples, sampleSize = 16, 4096
	info, err := os.Stat(path)
	if err != nil {
		return absent
	}
	if !info.Mode().IsRegular() {
		return special
	}
	file, err := os.Open(path)
	if err != nil {
		return absent
	}
	defer func() { _ = file.Close() }() // It is only read.
	sum := crc32.NewIEEE()
	for i := range int64(samples) {
		offset := max(info.Size()-sampleSize, 0) * i / (samples - 1)
		if _, err := io.Copy(sum, io.NewSectionReader(file, offset, sampleSize)); err != nil {
			return absent
		}
	}
	return (info.Size()<<32 ^ info.Size()>>31 ^ int64(sum.Sum32())) &^ (-1 << 63)
}

// share calls find on one rank, and gives all ranks its result or its error. It is collective.
func share[T opening | properties](c *mpi.Comm, root int, find func() (T, error)) (value T, err error) {
	var text []byte
	if c.Rank() == root {
		if value, err = find(); err == nil {
			text, err = json.Marshal(value)
		}
	}
	if err = c.Agree(err); err != nil {
		return value, err
	}
	length := []int64{int64(len(text))}
	if err := mpi.Bcast(c, root, length); err != nil {
		return value, err
	}
	text = append(text, make([]byte, int(length[0])-len(text))...)
	if err := mpi.Bcast(c, root, text); err != nil {
		return value, err
	}
	return value, json.Unmarshal(text, &value)
}
