package bitops

import (
	"math/rand/v2"
	"testing"
)

func TestTransposeMatchesBitByBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range 100 {
		before := [64]uint64(mixedWords(rng, 64))
		after := before
		Transpose(&after)
		for r := range 64 {
			for c := range 64 {
				if isSet(after[:], 64*r+c) != isSet(before[:], 64*c+r) {
					t.Fatalf("trial %d: row %d, column %d differs from its mirror image", trial, r, c)
				}
			}
		}
	}
}
