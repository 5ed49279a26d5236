// Package operands holds the short forms that the generators share.
package operands

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Slice loads the address and the length of a slice parameter.
func Slice(name string) (base, length reg.Register) {
	return Address(name), Load(Param(name).Len(), GP64())
}

// Address loads the address of a slice parameter.
func Address(name string) reg.Register { return Load(Param(name).Base(), GP64()) }

// Word is an element of an array of 64-bit numbers.
func Word(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 8} }

// Zero returns a new register that holds 0.
func Zero() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// CopyOf returns a new register that holds 64 bits of src.
func CopyOf(src Op) reg.GPVirtual {
	r := GP64()
	MOVQ(src, r)
	return r
}

// Broadcast256 returns a new 256-bit vector with the low half of value in each 32-bit lane.
func Broadcast256(value reg.Register) reg.VecVirtual {
	lanes := YMM()
	VMOVQ(value, lanes.AsX())
	VPBROADCASTD(lanes.AsX(), lanes)
	return lanes
}
