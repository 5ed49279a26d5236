package compress

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// TestMain fixes the seed of the property tests; -rapid.seed on the command line still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// setting is a codec with a link cost.
type setting struct {
	codec Codec
	link  float64
}

// settings has every codec, and Auto on a free, a fast, a slow and a very slow link.
var settings = []setting{
	{codec: None}, {codec: RLE}, {codec: WAH}, {codec: Concise}, {codec: List}, {codec: S2}, {codec: Zstd},
	{Auto, 0}, {Auto, 0.1}, {Auto, 0.4}, {Auto, 8},
}

func (s setting) String() string {
	if s.codec == Auto {
		return fmt.Sprint("auto@", s.link)
	}
	return s.codec.String()
}

// forEachSetting gives body one Coder for all of its cases, so that stale scratch space would show.
func forEachSetting(t *testing.T, body func(t *testing.T, coder *Coder)) {
	t.Helper()
	for _, s := range settings {
		t.Run(s.String(), func(t *testing.T) { body(t, NewCoder(s.codec, s.link)) })
	}
}

type bitmap struct {
	words []uint64
	n     int
}

func bitmapOf(n int, set func(i int) bool) bitmap {
	b := bitmap{make([]uint64, wordsFor(n)), n}
	for i := range n {
		if set(i) {
			b.words[i/64] |= 1 << (i % 64)
		}
	}
	return b
}

func randomBitmap(seed uint64, n int, density func(i int) float64) bitmap {
	rng := rand.New(rand.NewPCG(seed, 0))
	return bitmapOf(n, func(i int) bool { return rng.Float64() < density(i) })
}

// bitmaps draws a few stretches of different densities, whose ends favour the edges of words and groups.
func bitmaps(maxStretch int) *rapid.Generator[bitmap] {
	lengths := rapid.OneOf(rapid.IntRange(0, maxStretch), rapid.SampledFrom([]int{1, 62, 63, 64, 65, 126, 128, maxStretch}))
	densities := rapid.SampledFrom([]float64{0, 1, 0.0005, 0.01, 0.1, 0.3, 0.5, 0.9, 0.99, 0.9995})
	return rapid.Custom(func(t *rapid.T) bitmap {
		var density []float64
		for range rapid.IntRange(0, 5).Draw(t, "stretches") {
			density = append(density, slices.Repeat([]float64{densities.Draw(t, "density")}, lengths.Draw(t, "length"))...)
		}
		return randomBitmap(rapid.Uint64().Draw(t, "seed"), len(density), func(i int) float64 { return density[i] })
	})
}

// checkRoundTrip checks all that Append, MaxLen and DecodeOr promise about a valid bitmap.
func checkRoundTrip(t rapid.TB, coder *Coder, b bitmap) {
	t.Helper()
	const guard = 0xa5
	encoded := coder.Append(nil, append(slices.Clone(b.words), allOnes), b.n)
	if len(encoded) > coder.MaxLen(b.n) {
		t.Fatalf("%d bits took %d bytes, more than MaxLen, %d", b.n, len(encoded), coder.MaxLen(b.n))
	}
	room := slices.Repeat([]byte{guard}, len(encoded)+2)
	coder.Append(room[:1], b.words, b.n)
	if !slices.Equal(room, slices.Concat([]byte{guard}, encoded, []byte{guard})) {
		t.Fatalf("Append did not put %x, and nothing else, in the room after dst: %x", encoded, room)
	}

	for _, before := range []uint64{0, 0x0123456789abcdef} {
		got := slices.Repeat([]uint64{before}, len(b.words)+1)
		if err := coder.DecodeOr(got, b.n, encoded); err != nil {
			t.Fatalf("%d bits: %v", b.n, err)
		}
		for i, w := range append(slices.Clone(b.words), 0) {
			if got[i] != before|w {
				t.Fatalf("%d bits: word %d is %x, want %x", b.n, i, got[i], before|w)
			}
		}
	}
}

func TestRoundTrip(t *testing.T) {
	forEachSetting(t, func(t *testing.T, coder *Coder) {
		for _, maxStretch := range []int{200, 20000} {
			rapid.Check(t, func(t *rapid.T) { checkRoundTrip(t, coder, bitmaps(maxStretch).Draw(t, "bitmap")) })
		}
	})
}

func TestRoundTripOfEveryShortLength(t *testing.T) {
	forEachSetting(t, func(t *testing.T, coder *Coder) {
		for n := range 260 {
			for _, set := range []func(int) bool{
				func(int) bool { return false },
				func(i int) bool { return i == n-1 },
				func(i int) bool { return i == n/3 },
				func(i int) bool { return i%2 == 0 },
			} {
				checkRoundTrip(t, coder, bitmapOf(n, set))
				checkRoundTrip(t, coder, bitmapOf(n, func(i int) bool { return !set(i) }))
			}
		}
	})
}

// The long gaps need varints of three bytes, unary codes longer than a word, and several zstd blocks.
func TestRoundTripOfLongBitmaps(t *testing.T) {
	const n = 64 * 63 * 300
	cases := []bitmap{
		bitmapOf(n, func(int) bool { return true }),
		bitmapOf(n, func(i int) bool { return i < 300 || i == n-1 }),
		bitmapOf(n, func(i int) bool { return i%50000 >= 200 }),
		randomBitmap(1, n, func(i int) float64 { return math.Exp(-20 * float64(i) / n) }),
		randomBitmap(2, n, func(int) float64 { return 0.5 }),
	}
	forEachSetting(t, func(t *testing.T, coder *Coder) {
		for _, b := range cases {
			checkRoundTrip(t, coder, b)
		}
	})
}

func TestPrefixesAndExtensionsAreErrors(t *testing.T) {
	forEachSetting(t, func(t *testing.T, coder *Coder) {
		rapid.Check(t, func(t *rapid.T) {
			b := bitmaps(700).Draw(t, "bitmap")
			encoded := coder.Append(nil, b.words, b.n)
			for size := range encoded {
				if err := decodeGuarded(t, coder, b.n, encoded[:size]); err == nil {
					t.Fatalf("the first %d bytes of %x were accepted", size, encoded)
				}
			}
			if err := decodeGuarded(t, coder, b.n, append(encoded, rapid.Byte().Draw(t, "extra"))); err == nil {
				t.Fatalf("%x was accepted with a byte after it", encoded)
			}
		})
	})
}

func TestDamageStaysInsideTheBitmap(t *testing.T) {
	forEachSetting(t, func(t *testing.T, coder *Coder) {
		rapid.Check(t, func(t *rapid.T) {
			b := bitmaps(150).Draw(t, "bitmap")
			encoded := coder.Append(nil, b.words, b.n)
			for i := range 8 * len(encoded) {
				encoded[i/8] ^= 1 << (i % 8)
				_ = decodeGuarded(t, coder, b.n, encoded) // the damage may have made another valid encoding
				encoded[i/8] ^= 1 << (i % 8)
			}
			checkRoundTrip(t, coder, b)
		})
	})
}

// decodeGuarded decodes bytes that may be anything, and checks what DecodeOr promises even then.
func decodeGuarded(t rapid.TB, coder *Coder, n int, src []byte) error {
	words := make([]uint64, n/64+2)
	err := coder.DecodeOr(words, n, src)
	if err != nil && !errors.Is(err, ErrCorrupt) {
		t.Fatalf("%v does not wrap ErrCorrupt", err)
	}
	if words[n/64]>>(n%64) != 0 || words[n/64+1] != 0 {
		t.Fatalf("%x set a bit past the first %d", src, n)
	}
	return err
}

func TestNoAllocationInTheSteadyState(t *testing.T) {
	const n = 100000
	b := randomBitmap(1, n, func(i int) float64 { return min(1, 2*math.Exp(-10*float64(i)/n)) })
	forEachSetting(t, func(t *testing.T, coder *Coder) {
		encoded, decoded := make([]byte, 0, coder.MaxLen(n)), make([]uint64, len(b.words))
		allocations := testing.AllocsPerRun(20, func() {
			if err := coder.DecodeOr(decoded, n, coder.Append(encoded, b.words, n)); err != nil {
				t.Fatal(err)
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations a message", allocations)
		}
	})
}
