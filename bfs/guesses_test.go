package bfs

import (
	"slices"
	"testing"
)

func TestGuessesKeepTheLastVertex(t *testing.T) {
	for _, vertices := range []int64{10, 1<<31 - 1, 1 << 31, 1<<31 + 1, 1 << 48} {
		g, parents := newGuesses(4, vertices), []int64{7, 7, 7, 7}
		g.set(2, vertices-1)
		if g.copyTo(parents, 1, 3); !slices.Equal(parents, []int64{7, -1, vertices - 1, 7}) {
			t.Errorf("of %d vertices: got %v", vertices, parents)
		}
	}
}
