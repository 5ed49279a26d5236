package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	quadrantRange = 10000
	quadrantStep  = 1900
	edgeBytes     = 16
)

// edges turns each column of draws into an edge.
func (w width) edges() {
	TEXT("edges"+w.name, NOSPLIT, "func(dst *int64, terms "+termsType+", scale int, offset, first, second uint32)")
	Doc("edges" + w.name + " writes two ends for each column of draws, scrambled by an offset and two factors.")
	Pragma("noescape")
	dst, column := Load(Param("dst"), GP64()), Load(Param("terms"), GP64())
	scale := Load(Param("scale"), GP64())
	unused, unusedBits := GP64(), XMM()
	MOVQ(U32(32), unused)
	SUBQ(scale, unused)
	VMOVQ(unused, unusedBits)
	offset, first, second := w.splatParam("offset"), w.splatParam("first"), w.splatParam("second")
	scramble := func(v reg.Register) reg.Register {
		v = w.of(VPSRLD, unusedBits, w.reverse(w.of(VPMULLD, first, w.of(VPADDD, offset, v))))
		return w.of(VPSRLD, unusedBits, w.reverse(w.of(VPMULLD, second, v)))
	}

	w.eachVector(column, func() {
		from, to := w.descend(column, scale)
		firstDifference := w.highestBit(w.of(VXORPS, from, to))
		w.storeEdges(dst, scramble(w.of(VANDNPS, from, firstDifference)), scramble(w.of(VORPS, to, firstDifference)))
		ADDQ(U32(w.bytes/4*edgeBytes), dst)
	})
	VZEROUPPER()
	RET()
}

// descend adds a bit to each end for each draw.
//
// A term's remainder, as a fraction of quadrantRange, is the low 32 bits of term·2^32/quadrantRange. The whole part
// of that factor multiplies the term, and its fractional part only the term's high half. The result is short by less
// than 0.3 of the gap between two remainders, and adding half a gap keeps it clear of the bounds between quadrants.
func (w width) descend(column, scale reg.Register) (from, to reg.Register) {
	const gap = 1 << 32 / quadrantRange
	whole, fractional := w.splat(gap), w.splat(1<<48/quadrantRange%(1<<16)<<16)
	halfGap := w.splat(gap / 2)
	toSteps := w.splat((quadrantRange<<13 + quadrantStep/2) / quadrantStep << 16) // leaves the step in the top 3 bits
	fromBits := w.of(VMOVUPS, table("fromBits", 0, 1, 0, 0, 0, 1, 0, 0))
	toBits := w.of(VMOVUPS, table("toBits", 1, 0, 0, 0, 0, 1, 0, 0))
	from, to = w.splat(0), w.splat(0)
	row, left := GP64(), GP64()
	LEAQ(Mem{Base: column, Disp: order * rowBytes}, row)
	MOVQ(scale, left)

	Label("draw")
	term := w.of(VMOVUPS, Mem{Base: row})
	fraction := w.of(VPADDD, w.of(VPMULLD, whole, term), w.of(VPADDD, halfGap, w.of(VPMULHUW, fractional, term)))
	step := w.of(VPSRLD, U8(29), w.of(VPMULHUW, toSteps, fraction))
	VPADDD(w.of(VPERMD, fromBits, step), w.of(VPADDD, from, from), from)
	VPADDD(w.of(VPERMD, toBits, step), w.of(VPADDD, to, to), to)
	ADDQ(U32(rowBytes), row)
	DECQ(left)
	JNZ(LabelRef("draw"))
	return from, to
}

func (w width) highestBit(x reg.Register) reg.Register {
	for shift := 1; shift < 32; shift *= 2 {
		x = w.of(VORPS, x, w.of(VPSRLD, U8(shift), x))
	}
	return w.of(VXORPS, x, w.of(VPSRLD, U8(1), x))
}

// reverse reverses the bytes of each lane, then the bits of each byte by looking up its two halves.
func (w width) reverse(x reg.Register) reg.Register {
	var reversed [4]uint32
	for half := range 16 {
		reversed[half/4] |= uint32(bits.Reverse8(uint8(half))>>4) << (half % 4 * 8)
	}
	lookup, halves := w.of(VMOVUPS, table("reversedHalves", reversed[:]...)), table("lowHalves", 0x0f0f0f0f)
	x = w.of(VPSHUFB, table("reversedBytes", 0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f), x)
	low := w.of(VPSHUFB, w.of(VANDPS, halves, x), lookup)
	high := w.of(VPSHUFB, w.of(VANDPS, halves, w.of(VPSRLD, U8(4), x)), lookup)
	return w.of(VORPS, high, w.of(VPSLLD, U8(4), low))
}

// storeEdges interleaves the two ends and widens them to 64 bits.
func (w width) storeEdges(dst, from, to reg.Register) {
	// Each 16 bytes of from and to hold four edges, of which the first unpacking takes two and the second the others.
	for half, pairs := range []reg.Register{w.of(VPUNPCKLDQ, to, from), w.of(VPUNPCKHDQ, to, from)} {
		for part := range w.bytes / 16 {
			wide := YMM()
			VPMOVZXDQ(w.part(pairs, part), wide)
			VMOVUPS(wide, Mem{Base: dst, Disp: (4*part + 2*half) * edgeBytes})
		}
	}
}
