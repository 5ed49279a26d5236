package bfs

import (
	"math"
	"testing"
)

// No graph in the tests has the 2^32 vertices from which a search sends wide pairs.
func TestPairsComeBackWhole(t *testing.T) {
	const slot = math.MaxUint32 - 1
	for format, parent := range map[pairFormat]int64{narrowPairs: math.MaxUint32 - 2, widePairs: maxVertices - 1 - 1<<32} {
		message := format.append(format.append(nil, 0, 0), slot, parent)
		if len(message) != 2*int(format) {
			t.Fatalf("two pairs of %d bytes take %d", format, len(message))
		}
		if gotSlot, gotParent := format.read(message[format:]); gotSlot != slot || gotParent != parent {
			t.Errorf("pairs of %d bytes: got slot %d and parent %d, want %d and %d", format, gotSlot, gotParent, uint32(slot), parent)
		}
	}
}
