package pgas

import (
	"fmt"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// Split returns the teams of this rank's row and column of the grid, in which it has the rank of its column and of its
// row. A structure made on a team involves that team alone. The caller frees both. Collective.
func (g Grid) Split(c *mpi.Comm) (row, column *mpi.Comm, err error) {
	if err := checkAlike(c, "pair of teams", setting{"rows", int64(g.Rows)}, setting{"columns", int64(g.Columns)}); err != nil {
		return nil, nil, err
	}
	if g.Rows < 1 || c.Size()%g.Rows != 0 || g.Columns != c.Size()/g.Rows {
		return nil, nil, fmt.Errorf("pgas: the grid %v does not match %d ranks", g, c.Size())
	}
	myRow, myColumn := g.Position(c.Rank())
	if row, err = c.Split(myRow, myColumn); err != nil {
		return nil, nil, err
	}
	if column, err = c.Split(myColumn, myRow); err != nil {
		return nil, nil, err
	}
	return row, column, nil
}
