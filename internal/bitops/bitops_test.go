package bitops

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/cpu/cputest"
)

// mixedWords returns words that are empty, full, sparse, dense and even, in stretches.
func mixedWords(rng *rand.Rand, n int) []uint64 {
	words := make([]uint64, n)
	kind := 0
	for i := range words {
		if i == 0 || rng.IntN(8) == 0 {
			kind = rng.IntN(6)
		}
		one := uint64(1) << rng.IntN(64)
		words[i] = [...]uint64{0, ^uint64(0), one, ^one, rng.Uint64(), rng.Uint64() & rng.Uint64() & 0x8421842184218421}[kind]
	}
	return words
}

func isSet(words []uint64, i int) bool { return words[i/64]>>(i%64)&1 != 0 }

func positions(words []uint64) []int {
	var found []int
	for i := range 64 * len(words) {
		if isSet(words, i) {
			found = append(found, i)
		}
	}
	return found
}

func TestPackingMatchesBitByBit(t *testing.T) {
	cputest.OnEachPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		for trial := range 2000 {
			src, mask := mixedWords(rng, trial%40), mixedWords(rng, trial%40)
			kept := positions(mask)
			want := make([]uint64, (len(kept)+63)/64)
			for j, i := range kept {
				if isSet(src, i) {
					want[j/64] |= 1 << (j % 64)
				}
			}
			checkExtract(t, want, len(kept), func(dst []uint64) int { return Extract(dst, src, mask) })

			var index []uint32
			var nonZero []uint64
			for k, m := range mask {
				if m != 0 {
					index, nonZero = append(index, uint32(k)), append(nonZero, m)
				}
			}
			checkExtract(t, want, len(kept), func(dst []uint64) int { return ExtractAt(dst, src, index, nonZero) })

			before := mixedWords(rng, len(mask))
			after := slices.Clone(before)
			DepositOr(after, want, mask)
			for k := range mask {
				if after[k] != before[k]|src[k]&mask[k] {
					t.Fatalf("trial %d: DepositOr of %x under %x into %x gave %x", trial, src[k], mask[k], before[k], after[k])
				}
			}
		}
	})
}

// checkExtract gives extract a dirty dst, first with no room to spare and then with a word that must survive.
func checkExtract(t *testing.T, want []uint64, wantBits int, extract func(dst []uint64) int) {
	t.Helper()
	const dirt = 0xdeadbeefdeadbeef
	for spare := range 2 {
		dst := slices.Repeat([]uint64{dirt}, len(want)+1)
		bits := extract(dst[:len(want)+spare])
		if bits != wantBits || !slices.Equal(dst[:len(want)], want) || dst[len(want)] != dirt {
			t.Fatalf("got %d bits %x, want %d bits %x and then dirt", bits, dst, wantBits, want)
		}
	}
}

func TestCountAndAppendOnesMatchBitByBit(t *testing.T) {
	cputest.OnEachPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(2, 2))
		for n := range 300 {
			words, base := mixedWords(rng, n+8)[:n], rng.Uint32N(1<<31)
			want := []uint32{7}
			for _, i := range positions(words) {
				want = append(want, base+uint32(i))
			}
			if got := Count(words); got != len(want)-1 {
				t.Fatalf("Count of %d words = %d, want %d", n, got, len(want)-1)
			}
			if got := AppendOnes([]uint32{7}, words, base); !slices.Equal(got, want) {
				t.Fatalf("AppendOnes of %x = %v, want %v", words, got, want)
			}
			roomy := slices.Repeat([]uint32{7}, len(want)+1)
			AppendOnes(roomy[:1], words, base)
			if !slices.Equal(roomy, append(want, 7)) {
				t.Fatalf("AppendOnes of %d words did not fill exactly the room that it needs", n)
			}
		}
	})
}

func TestShortSlicesPanic(t *testing.T) {
	mask := []uint64{0xff, ^uint64(0)} // 72 bits
	words := func(n int) []uint64 { return make([]uint64, n, 4) }
	cputest.OnEachPath(t, func(t *testing.T) {
		for name, call := range map[string]func(){
			"Extract, no dst":     func() { Extract(nil, words(2), mask) },
			"Extract, dst":        func() { Extract(words(1), words(2), mask) },
			"Extract, src":        func() { Extract(words(2), words(1), mask) },
			"ExtractAt, src":      func() { ExtractAt(words(2), words(2), []uint32{0, 2}, mask) },
			"ExtractAt, index":    func() { ExtractAt(words(2), words(2), []uint32{0}, mask) },
			"DepositOr, no src":   func() { DepositOr(words(2), nil, mask) },
			"DepositOr, src":      func() { DepositOr(words(2), words(1), mask) },
			"DepositOr, dst size": func() { DepositOr(words(1), words(2), mask) },
		} {
			t.Run(name, func(t *testing.T) {
				defer func() {
					if recover() == nil {
						t.Error("no panic")
					}
				}()
				call()
			})
		}
	})
}

// BenchmarkKernels uses enough words that the branch predictor cannot learn them.
func BenchmarkKernels(b *testing.B) {
	const n = 1 << 15
	rng := rand.New(rand.NewPCG(3, 3))
	random := func(density float64) []uint64 {
		words := make([]uint64, n)
		for i := range 64 * n {
			if rng.Float64() < density {
				words[i/64] |= 1 << (i % 64)
			}
		}
		return words
	}
	run := func(name string, kernel func()) {
		b.Run(name, func(b *testing.B) {
			cputest.OnEachPath(b, func(b *testing.B) {
				b.SetBytes(8 * n)
				for b.Loop() {
					kernel()
				}
			})
		})
	}
	src, mask, dst := random(0.2), random(0.4), make([]uint64, n)
	run("Extract", func() { Extract(dst, src, mask) })
	run("DepositOr", func() { DepositOr(dst, src, mask) })
	run("Count", func() { Count(src) })
	found := make([]uint32, 0, 64*n)
	for _, density := range []float64{0.0001, 0.01, 0.05, 0.5} {
		words := random(density)
		run(fmt.Sprint("AppendOnes/", density), func() { AppendOnes(found, words, 0) })
	}
}
