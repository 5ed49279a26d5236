package bitops

import "math"

// Transpose exchanges bit c of word r with bit r of word c, for every r and c.
//
// It swaps the off-diagonal quarters of the square, then of its quarters, and so on down to single bits.
// It takes three of those six steps at a time, on eight rows held in registers.
func Transpose(t *[64]uint64) {
	for r := range 8 {
		a, b, c, d, e, f, g, h := t[r], t[r+8], t[r+16], t[r+24], t[r+32], t[r+40], t[r+48], t[r+56]
		a, e = swapBits(a, e, 32)
		b, f = swapBits(b, f, 32)
		c, g = swapBits(c, g, 32)
		d, h = swapBits(d, h, 32)
		a, c = swapBits(a, c, 16)
		b, d = swapBits(b, d, 16)
		e, g = swapBits(e, g, 16)
		f, h = swapBits(f, h, 16)
		t[r], t[r+8] = swapBits(a, b, 8)
		t[r+16], t[r+24] = swapBits(c, d, 8)
		t[r+32], t[r+40] = swapBits(e, f, 8)
		t[r+48], t[r+56] = swapBits(g, h, 8)
	}
	for r := 0; r < len(t); r += 8 {
		rows := (*[8]uint64)(t[r:])
		a, e := swapBits(rows[0], rows[4], 4)
		b, f := swapBits(rows[1], rows[5], 4)
		c, g := swapBits(rows[2], rows[6], 4)
		d, h := swapBits(rows[3], rows[7], 4)
		a, c = swapBits(a, c, 2)
		b, d = swapBits(b, d, 2)
		e, g = swapBits(e, g, 2)
		f, h = swapBits(f, h, 2)
		rows[0], rows[1] = swapBits(a, b, 1)
		rows[2], rows[3] = swapBits(c, d, 1)
		rows[4], rows[5] = swapBits(e, f, 1)
		rows[6], rows[7] = swapBits(g, h, 1)
	}
}

// swapBits exchanges the odd fields of upper with the even fields of lower. A field is width bits.
func swapBits(upper, lower uint64, width uint) (newUpper, newLower uint64) {
	evenFields := math.MaxUint64 / (uint64(1)<<width + 1)
	differ := (upper>>width ^ lower) & evenFields
	return upper ^ differ<<width, lower ^ differ
}
