package pgas_test

import (
	"testing"

	"github.com/bfs-rma/bfs-rma/mpi"
	"github.com/bfs-rma/bfs-rma/mpi/mpitest"
	"github.com/bfs-rma/bfs-rma/pgas"
	"github.com/bfs-rma/bfs-rma/window"
)

func TestTeams(t *testing.T) {
	mpitest.Run(t, []int{4}, func(t *testing.T, world *mpi.Comm) {
		for _, transport := range []window.Transport{window.Shared, window.MPI} {
			t.Run(transport.String(), func(t *testing.T) { teamsHaveStructuresOfTheirOwn(scene{t, world, transport}) })
		}
	})
}

func teamsHaveStructuresOfTheirOwn(s scene) {
	grid := pgas.SquarestGrid(s.world.Size())
	_, _, err := pgas.Grid{Rows: 3, Columns: 5}.Split(s.world)
	s.refuses(err, "3x5 does not match")
	row, column, err := grid.Split(s.world)
	s.must(err)
	s.freeLater(row.Free)
	s.freeLater(column.Free)

	myRow, myColumn := grid.Position(s.world.Rank())
	sameElements(s, "ranks in the teams", []int{row.Rank(), column.Rank()}, []int{myColumn, myRow})
	members := scene{s.T, row, s.transport}.sums(pgas.Block(1, row.Size()))
	members.UpdateOne(0, 1<<s.world.Rank())
	got, err := members.Reduce(mpi.Sum)
	s.must(err)
	sameElements(s, "members of the row", []int64{got}, []int64{(1<<grid.Columns - 1) << (myRow * grid.Columns)})
}
