package pgas

import "fmt"

// Grid arranges ranks in rows and columns, row by row, for two-dimensional ownership of a matrix.
//
// Vectors stay spread over all ranks by a [Map]. Entry (i, j) of the matrix belongs to the rank that is in the grid
// row of i's owner and in the grid column of j's. So whatever a rank needs of j lies in its column, and whatever it
// finds for i goes to its row. A grid of one row is one-dimensional ownership.
type Grid struct{ Rows, Columns int }

// SquarestGrid is the most nearly square grid of that many ranks. It has no more rows than columns.
func SquarestGrid(ranks int) Grid {
	rows := 1
	for r := 2; r*r <= ranks; r++ {
		if ranks%r == 0 {
			rows = r
		}
	}
	return Grid{rows, ranks / rows}
}

// Position returns the row and the column of a rank.
func (g Grid) Position(rank int) (row, column int) { return rank / g.Columns, rank % g.Columns }

// Rank is the rank at a position.
func (g Grid) Rank(row, column int) int { return row*g.Columns + column }

// Owner is the rank that holds entry (i, j) of a matrix whose vectors are spread by owners.
func (g Grid) Owner(owners Map, i, j int64) int {
	ownerOfI, _ := owners.Locate(i)
	ownerOfJ, _ := owners.Locate(j)
	return g.Rank(ownerOfI/g.Columns, ownerOfJ%g.Columns)
}

// String writes the grid as RxC.
func (g Grid) String() string { return fmt.Sprintf("%dx%d", g.Rows, g.Columns) }
