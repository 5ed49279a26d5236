// Command bitops generates the assembly of internal/bitops.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	extract()
	extractAt()
	depositOr()
	countAVX2()
	countAVX512()
	onesAVX2()
	onesAVX512()
	Generate()
}

// slice loads the address and the length of a slice parameter.
func slice(name string) (base, length reg.Register) {
	return address(name), Load(Param(name).Len(), GP64())
}

func address(name string) reg.Register { return Load(Param(name).Base(), GP64()) }

func word(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 8} }

func zero() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

func copyOf(src Op) reg.GPVirtual {
	r := GP64()
	MOVQ(src, r)
	return r
}

// returnBits ends a function with its count of bits, and adds the exit "outside", which returns -1.
func returnBits(bits reg.Register) {
	Label("done")
	Store(bits, ReturnIndex(0))
	RET()
	Label("outside")
	MOVQ(I32(-1), bits)
	JMP(LabelRef("done"))
}
