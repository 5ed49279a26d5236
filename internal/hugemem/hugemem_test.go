package hugemem_test

import (
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

func TestReleaseLeavesItsNeighboursAlone(t *testing.T) {
	const n, lo, hi = 1 << 20, 1001, 900_003
	s := hugemem.Make[int32](n)
	for i := range s {
		s[i] = 7
	}
	hugemem.Release(s[lo:hi])
	for i, value := range s {
		if (i < lo || i >= hi) && value != 7 {
			t.Fatalf("element %d, outside the released range, is %d", i, value)
		}
	}
}
