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

// returnBits ends a function with its count of bits, and adds the exit "outside", which returns -1.
func returnBits(bits reg.Register) {
	Label("done")
	Store(bits, ReturnIndex(0))
	RET()
	Label("outside")
	MOVQ(I32(-1), bits)
	JMP(LabelRef("done"))
}
