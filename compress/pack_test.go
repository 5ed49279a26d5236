package compress

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
)

func TestUnpackingGivesThePrunedBitmap(t *testing.T) {
	var packed []uint64 // reused, so it is dirty
	rapid.Check(t, func(t *rapid.T) {
		keep := bitmaps(500).Draw(t, "keep")
		b := randomBitmap(rapid.Uint64().Draw(t, "seed"), keep.n, func(int) float64 { return 0.5 })
		var n int
		packed, n = Pack(packed, b.words, keep.words)
		if n != bitops.Count(keep.words) || len(packed) != wordsFor(n) {
			t.Fatalf("packed into %d bits and %d words", n, len(packed))
		}
		got := make([]uint64, len(b.words))
		UnpackOr(got, packed, keep.words)
		for i := range got {
			if want := b.words[i] & keep.words[i]; got[i] != want {
				t.Fatalf("word %d is %x, want %x", i, got[i], want)
			}
		}
	})
}
