package compress

import (
	"math"
	"testing"
)

func FuzzAuto(f *testing.F)    { fuzz(f, Auto) }
func FuzzNone(f *testing.F)    { fuzz(f, None) }
func FuzzRLE(f *testing.F)     { fuzz(f, RLE) }
func FuzzWAH(f *testing.F)     { fuzz(f, WAH) }
func FuzzConcise(f *testing.F) { fuzz(f, Concise) }
func FuzzList(f *testing.F)    { fuzz(f, List) }
func FuzzS2(f *testing.F)      { fuzz(f, S2) }
func FuzzZstd(f *testing.F)    { fuzz(f, Zstd) }

// fuzz uses each input twice: as an encoding to decode, and as a bitmap to take there and back.
func fuzz(f *testing.F, codec Codec) {
	f.Helper()
	coder := NewCoder(codec, 1)
	for _, n := range []int{0, 1, 63, 64, 700, 5000} {
		for _, density := range []func(int) float64{
			func(int) float64 { return 0.01 },
			func(int) float64 { return 0.99 },
			func(i int) float64 { return 2 * math.Exp(-10*float64(i)/float64(n)) },
		} {
			f.Add(coder.Append(nil, randomBitmap(1, n, density).words, n), uint16(n))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, n uint16) {
		if decodeGuarded(t, coder, int(n), data) == nil && len(data) > 0 {
			if decodeGuarded(t, coder, int(n), data[:len(data)-1]) == nil {
				t.Fatal("accepted both with and without its last byte")
			}
		}
		checkRoundTrip(t, coder, bitmapOf(min(int(n), 8*len(data)), func(i int) bool { return data[i/8]>>(i%8)&1 != 0 }))
	})
}
