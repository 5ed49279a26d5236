// Command kron generates the assembly of graph/generate, which makes a Kronecker edge in each 32-bit lane.
//
// The kernels work on a table of terms of the random sequence, with a column for each edge. The first five rows are
// the edges' streams, and each further row is one draw. The Go twins are kron.edge and leap.apply.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat the constants of graph/generate, whose tests hold the two together.
const (
	prime        = 1<<31 - 1
	newestFactor = 107374182
	oldestFactor = 104480
	order        = 5
	lanes        = 128
	rowBytes     = 4 * lanes
	termsType    = "*[37][128]uint32"
)

func main() {
	ConstraintExpr("!purego")
	for _, w := range []width{{"AVX2", 32}, {"AVX512", 64}} {
		w.draw()
		w.edges()
		w.leap()
	}
	Generate()
}

// draw fills the rows after the streams. It goes row by row, so that the long chain of each lane overlaps the others.
func (w width) draw() {
	TEXT("draw"+w.name, NOSPLIT, "func(terms "+termsType+", scale int) (least uint32)")
	Doc("draw" + w.name + " fills scale rows after the first five, and returns the least term in them.")
	Pragma("noescape")
	oldest, left := Load(Param("terms"), GP64()), Load(Param("scale"), GP64())
	newestTwice, oldestTwice := w.splat(2*newestFactor), w.splat(2*oldestFactor)
	primes, least := w.splat(prime), w.splat(prime)

	Label("row")
	for at := 0; at < rowBytes; at += w.bytes {
		x5, x1 := Mem{Base: oldest, Disp: at}, Mem{Base: oldest, Disp: at + (order-1)*rowBytes}
		even := w.of(VPADDQ, w.of(VPMULUDQ, x1, newestTwice), w.of(VPMULUDQ, x5, oldestTwice))
		odd := w.of(VPADDQ, w.of(VPMULUDQ, w.odd(x1), newestTwice), w.of(VPMULUDQ, w.odd(x5), oldestTwice))
		term := w.reduce(even, odd, primes)
		VMOVUPS(term, x1.Offset(rowBytes))
		VPMINUD(term, least, least)
	}
	ADDQ(U32(rowBytes), oldest)
	DECQ(left)
	JNZ(LabelRef("row"))

	Store(w.minimum(least), Return("least"))
	VZEROUPPER()
	RET()
}

// leap multiplies each column's stream by a matrix.
func (w width) leap() {
	TEXT("leap"+w.name, NOSPLIT, "func(terms "+termsType+", matrix *[5][5]uint64)")
	Doc("leap" + w.name + " moves on the streams in the first five rows.")
	Pragma("noescape")
	column, matrix := Load(Param("terms"), GP64()), Load(Param("matrix"), GP64())
	primes, low31 := w.splat(prime), w.vector()
	VPSRLQ(U8(32), primes, low31)
	fold := func(x reg.Register) reg.Register {
		return w.of(VPADDQ, w.of(VANDPS, low31, x), w.of(VPSRLQ, U8(31), x))
	}

	w.eachVector(column, func() {
		var moved [order]reg.Register
		for i := range order {
			var sums [2]reg.Register // of the even lanes and of the odd
			for j := range order {
				factor := w.of(VPBROADCASTQ, Mem{Base: matrix, Disp: 8 * (i*order + j)})
				terms := Mem{Base: column, Disp: j * rowBytes}
				for k, term := range []Op{terms, w.odd(terms)} {
					product := w.of(VPMULUDQ, term, factor)
					if j > 0 {
						VPADDQ(sums[k], product, product)
					}
					if j == 2 || j == order-1 { // five products may not fit in 64 bits
						product = fold(product)
					}
					sums[k] = product
				}
			}
			moved[i] = w.reduce(w.of(VPADDQ, sums[0], sums[0]), w.of(VPADDQ, sums[1], sums[1]), primes)
		}
		for i, terms := range moved {
			VMOVUPS(terms, Mem{Base: column, Disp: i * rowBytes})
		}
	})
	VZEROUPPER()
	RET()
}

// reduce takes twice the values of the even and of the odd lanes, as 64-bit numbers below 2^62, and returns the values
// modulo the prime, back in their 32-bit lanes. The doubling puts the bits from 31 up in a lane of their own.
func (w width) reduce(even, odd, primes reg.Register) reg.Register {
	low, high := w.of(VSHUFPS, U8(0b10_00_10_00), odd, even), w.of(VSHUFPS, U8(0b11_01_11_01), odd, even)
	sum := w.of(VPSHUFD, U8(0b11_01_10_00), w.of(VPADDD, high, w.of(VPSRLD, U8(1), low)))
	return w.of(VPMINUD, sum, w.of(VPSUBD, primes, sum))
}
