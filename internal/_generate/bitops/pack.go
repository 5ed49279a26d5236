package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

func extract() {
	TEXT("extractBMI2", NOSPLIT, "func(dst, src, mask []uint64) int")
	Pragma("noescape")
	Doc("extractBMI2 returns -1 if dst is too short. The last word of mask must not be zero, and src must be as long.")
	src := Address("src")
	extractLoop(func(k reg.Register) Mem { return Word(src, k) })
}

func extractAt() {
	TEXT("extractAtBMI2", NOSPLIT, "func(dst, src []uint64, index []uint32, mask []uint64) int")
	Pragma("noescape")
	Doc("extractAtBMI2 returns -1 if dst or src is too short. The last word of mask must not be zero, and index must be as long.")
	src, srcLen := Slice("src")
	index := Address("index")
	extractLoop(func(k reg.Register) Mem {
		i := GP64()
		MOVL(Mem{Base: index, Index: k, Scale: 4}, i.As32())
		CMPQ(i, srcLen)
		JAE(LabelRef("outside"))
		return Word(src, i)
	})
}

// extractLoop packs the words that source addresses. It stores the unfinished word at every step,
// because whether a step finishes it cannot be predicted.
func extractLoop(source func(k reg.Register) Mem) {
	dst, dstLen := Slice("dst")
	mask, maskLen := Slice("mask")
	k, bits, pending := Zero(), Zero(), Zero()
	w := GP64()
	store := func() {
		MOVQ(bits, w)
		SHRQ(U8(6), w)
		CMPQ(w, dstLen)
		JAE(LabelRef("outside"))
		MOVQ(pending, Word(dst, w))
	}

	Label("loop")
	picked := CopyOf(source(k))
	m := CopyOf(Word(mask, k))
	PEXTQ(m, picked, picked)
	POPCNTQ(m, m)
	t := GP64()
	SHLXQ(bits, picked, t)
	ORQ(t, pending)
	store()
	Comment("What did not fit starts the next word. Two shifts, since one of 64 would shift by 0.")
	MOVQ(bits, t)
	NOTQ(t)
	SHRQ(U8(1), picked)
	SHRXQ(t, picked, picked)
	ADDQ(m, bits)
	MOVQ(bits, t)
	SHRQ(U8(6), t)
	CMPQ(t, w)
	CMOVQNE(picked, pending)
	INCQ(k)
	CMPQ(k, maskLen)
	JB(LabelRef("loop"))

	TESTQ(U32(63), bits)
	JZ(LabelRef("done"))
	store()
	returnBits(bits)
}

func depositOr() {
	TEXT("depositOrBMI2", NOSPLIT, "func(dst, src, mask []uint64) int")
	Pragma("noescape")
	Doc("depositOrBMI2 returns how many bits it took, or -1 if it stopped at the end of src.",
		"The last word of mask must not be zero, and dst must be as long.")
	dst := Address("dst")
	src, srcLen := Slice("src")
	mask, maskLen := Slice("mask")
	k, bits := Zero(), Zero()

	Label("loop")
	w := CopyOf(bits)
	SHRQ(U8(6), w)
	CMPQ(w, srcLen)
	JAE(LabelRef("outside"))
	low, high := GP64(), GP64()
	SHRXQ(bits, Word(src, w), low)
	Comment("The next word, or this one again if it is the last.")
	INCQ(w)
	CMPQ(w, srcLen)
	ADCQ(I8(-1), w)
	MOVQ(Word(src, w), high)
	ADDQ(high, high)
	t := CopyOf(bits)
	NOTQ(t)
	SHLXQ(t, high, high)
	ORQ(high, low)
	m := CopyOf(Word(mask, k))
	PDEPQ(m, low, low)
	ORQ(low, Word(dst, k))
	POPCNTQ(m, m)
	ADDQ(m, bits)
	INCQ(k)
	CMPQ(k, maskLen)
	JB(LabelRef("loop"))
	returnBits(bits)
}
