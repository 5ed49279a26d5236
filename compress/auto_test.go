package compress

import (
	"math"
	"slices"
	"testing"
)

func entropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -p*math.Log2(p) - (1-p)*math.Log2(1-p)
}

func TestAutoIsNearTheEntropyOfSmallMessages(t *testing.T) {
	const n, messages = 4000, 100
	even := func(p float64) func(int) float64 { return func(int) float64 { return p } }
	falling := func(i int) float64 { return min(1, 1.5*math.Exp(-8*float64(i)/n)) }
	coder := NewCoder(Auto, slowLink)
	for name, density := range map[string]func(int) float64{
		"0.1%": even(0.001), "2%": even(0.02), "20%": even(0.2), "38%": even(0.38), "90%": even(0.9), "99.9%": even(0.999),
		"falling": falling,
		"rising":  func(i int) float64 { return 1 - falling(i) },
	} {
		var ideal, size float64
		for i := range n {
			ideal += entropy(density(i)) / 8
		}
		for seed := range uint64(messages) {
			size += float64(len(coder.Append(nil, randomBitmap(seed, n, density).words, n))) / messages
		}
		t.Logf("%s: %.1f bytes for an entropy of %.1f", name, size, ideal)
		if size > 1.1*ideal+2 {
			t.Errorf("%s: more than 10%% and 2 bytes above the entropy", name)
		}
	}
}

func TestAutoWeighsTimeAgainstTheLink(t *testing.T) {
	const n = 1 << 19
	for _, c := range []struct {
		link, density float64
		raw           bool
	}{
		{0, 0, true},
		{0.4, 0.002, false},
		{0.4, 0.998, false},
		{0.4, 0.1, true},
		{16, 0.1, false},
		{1000, 0.5, true},
	} {
		b := randomBitmap(1, n, func(int) float64 { return c.density })
		got := NewCoder(Auto, c.link).Append(nil, b.words, n)
		raw := NewCoder(None, 0).Append([]byte{0}, b.words, n)
		if c.raw && !slices.Equal(got, raw) || !c.raw && len(got) > len(raw)/2 {
			t.Errorf("%+v: %d bytes against %d raw", c, len(got), len(raw))
		}
	}
}

// Every round trip checks MaxLen, so this bounds every message.
func TestAutoIsAtMostOneByteAboveRaw(t *testing.T) {
	for _, n := range []int{0, 1, 8, 9, 4000, 1 << 30} {
		if got, raw := NewCoder(Auto, 1).MaxLen(n), (n+7)/8; got > raw+1 {
			t.Errorf("%d bits may take %d bytes, against %d raw", n, got, raw)
		}
	}
}

// The planner expects a gap's low bits to be random. Here they are all zero, so the list is longer than it expects.
func TestAutoFallsBackWhenItsEstimateIsWrong(t *testing.T) {
	const n = 256
	b := bitmapOf(n, func(i int) bool { return i >= n-86 })
	p := planner{linkNanosPerByte: 1}
	if got := p.plan(b.words, n)[0].kind; got != setBits {
		t.Fatalf("planned as kind %d, so this bitmap no longer tests the fallback", got)
	}
	if got := NewCoder(Auto, 1).Append(nil, b.words, n); len(got) != 1+n/8 || kind(got[0]) != rawBits {
		t.Errorf("encoded as %x, not raw", got)
	}
}
