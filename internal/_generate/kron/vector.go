package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// width is a size of vector. The kernels keep to instructions that AVX2 and AVX-512 both have.
type width struct {
	name  string
	bytes int
}

func (w width) vector() reg.VecVirtual {
	if w.bytes == 64 {
		return ZMM()
	}
	return YMM()
}

// of emits an instruction with a new vector as its destination, and returns that vector.
func (w width) of(instruction func(...Op), sources ...Op) reg.Register {
	result := w.vector()
	instruction(append(sources, result)...)
	return result
}

// odd loads the odd 32-bit lanes into the even ones, which are those that a wide multiplication reads.
func (w width) odd(m Mem) reg.Register { return w.of(VMOVSHDUP, m) }

func (w width) splat(value uint32) reg.Register {
	return w.of(VMOVUPS, table(fmt.Sprintf("all%d", value), value))
}

func (w width) splatParam(name string) reg.Register {
	x := XMM()
	VMOVD(Load(Param(name), GP32()), x)
	return w.of(VPBROADCASTD, x)
}

// part returns the i-th 16 bytes of v.
func (w width) part(v reg.Register, i int) reg.Register {
	x := XMM()
	if w.bytes == 64 {
		VEXTRACTI32X4(U8(i), v, x)
	} else {
		VEXTRACTI128(U8(i), v, x)
	}
	return x
}

// minimum returns the least of the 32-bit lanes.
func (w width) minimum(v reg.Register) reg.Register {
	least, other, result := w.part(v, 0), XMM(), GP32()
	for i := 1; i < w.bytes/16; i++ {
		VPMINUD(w.part(v, i), least, least)
	}
	for _, swap := range []U8{0b01_00_11_10, 0b10_11_00_01} {
		VPSHUFD(swap, least, other)
		VPMINUD(other, least, least)
	}
	VMOVD(least, result)
	return result
}

// eachVector loops over a row of the table, moving column on by a vector after each body.
func (w width) eachVector(column reg.Register, body func()) {
	end := GP64()
	LEAQ(Mem{Base: column, Disp: rowBytes}, end)
	Label("vector")
	body()
	ADDQ(U8(w.bytes), column)
	CMPQ(column, end)
	JNE(LabelRef("vector"))
}

var tables = map[string]Mem{}

// table returns 64 bytes of constants that repeat the given lanes.
func table(name string, lanes ...uint32) Mem {
	if _, made := tables[name]; !made {
		tables[name] = GLOBL(name, RODATA|NOPTR)
		for i := 0; i < 16; i += 2 {
			DATA(4*i, U64(uint64(lanes[(i+1)%len(lanes)])<<32|uint64(lanes[i%len(lanes)])))
		}
	}
	return tables[name]
}
