package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/bfs-rma/bfs-rma/internal/_generate/operands"
)

func onesAVX2() {
	TEXT("onesAVX2", NOSPLIT, "func(dst []uint32, words []uint64, base uint32) (written, read int)")
	Pragma("noescape")
	Doc("onesAVX2 starts to fill dst, which must have one element for each set bit.",
		"Its stores run ahead of the positions, so it stops when there is room for fewer than 64.")
	dst, room := Slice("dst")
	words, wordsLen := Slice("words")
	first := Zero()
	Load(Param("base"), first.As32())
	i, n := Zero(), GP64()
	eachByte, byteNumbers := CopyOf(U64(0x0101010101010101)), CopyOf(U64(0x0706050403020100))
	eight := Broadcast256(CopyOf(U32(8)))

	Label("word")
	CMPQ(room, U8(64))
	JB(LabelRef("done"))
	CMPQ(i, wordsLen)
	JAE(LabelRef("done"))
	w := CopyOf(Word(words, i))
	POPCNTQ(w, n)
	JZ(LabelRef("next"))
	SUBQ(n, room)
	CMPQ(n, U8(3))
	JA(LabelRef("many"))
	fewOnes(dst, w, n, first)
	JMP(LabelRef("next"))

	Label("many")
	Comment("For each byte, widen its bits to a mask of bytes and extract their numbers.")
	firsts := Broadcast256(first)
	for range 8 {
		picked, found := GP64(), YMM()
		PDEPQ(eachByte, w, picked)
		SHRQ(U8(8), w)
		POPCNTQ(picked, n)
		IMUL3Q(U32(0xff), picked, picked)
		PEXTQ(picked, byteNumbers, picked)
		VMOVQ(picked, found.AsX())
		VPMOVZXBD(found.AsX(), found)
		VPADDD(firsts, found, found)
		VMOVDQU(found, Mem{Base: dst})
		LEAQ(Mem{Base: dst, Index: n, Scale: 4}, dst)
		VPADDD(eight, firsts, firsts)
	}
	Label("next")
	ADDL(U8(64), first.As32())
	INCQ(i)
	JMP(LabelRef("word"))

	Label("done")
	written := Load(Param("dst").Len(), GP64())
	SUBQ(room, written)
	Store(written, Return("written"))
	Store(i, Return("read"))
	VZEROUPPER()
	RET()
}

// onesAVX512 finds the non-zero words among 64 at a time, so that passing over the others takes no branch.
func onesAVX512() {
	TEXT("onesAVX512", NOSPLIT, "func(dst []uint32, words []uint64, base uint32)")
	Pragma("noescape")
	Doc("onesAVX512 fills dst, which must have one element for each set bit. There must be at least one word.")
	lanes := GLOBL("laneNumbers", RODATA|NOPTR)
	for i := range 64 {
		DATA(4*i, U32(i))
	}
	dst := Address("dst")
	words, left := Slice("words")
	base := Load(Param("base"), GP32())
	var quarters [4]reg.VecVirtual // 0 to 63
	for q := range quarters {
		quarters[q] = ZMM()
		VMOVDQU32(lanes.Offset(64*q), quarters[q])
	}
	allOnes := CopyOf(I32(-1))

	Label("block")
	busy := nonZeroWords(words, left, allOnes)
	TESTQ(busy, busy)
	JZ(LabelRef("next"))

	Label("word")
	first, n := GP64(), GP64()
	TZCNTQ(busy, first)
	w := CopyOf(Word(words, first))
	SHLL(U8(6), first.As32())
	ADDL(base, first.As32())
	POPCNTQ(w, n)
	CMPQ(n, U8(3))
	JA(LabelRef("many"))
	fewOnes(dst, w, n, first)
	JMP(LabelRef("listed"))
	Label("many")
	manyOnes(dst, w, first, allOnes, quarters)
	Label("listed")
	BLSRQ(busy, busy)
	JNZ(LabelRef("word"))

	Label("next")
	ADDL(U32(64*64), base)
	ADDQ(U32(64*8), words)
	SUBQ(U8(64), left)
	JG(LabelRef("block"))
	VZEROUPPER()
	RET()
}

// fewOnes lists a word of n = 1, 2 or 3 set bits with no branch: its second, its lowest and its highest.
// When there is no second, the lowest overwrites it.
func fewOnes(dst reg.Register, w, n, first reg.GPVirtual) {
	position, middle := GP64(), CopyOf(n)
	store := func(at Mem) {
		ADDL(first.As32(), position.As32())
		MOVL(position.As32(), at)
	}
	SHRQ(U8(1), middle)
	BLSRQ(w, position)
	TZCNTQ(position, position)
	store(Mem{Base: dst, Index: middle, Scale: 4})
	TZCNTQ(w, position)
	store(Mem{Base: dst})
	LEAQ(Mem{Base: dst, Index: n, Scale: 4}, dst)
	BSRQ(w, position)
	store(Mem{Base: dst, Disp: -4})
}

// manyOnes lists a word with four compressions of 16 lanes.
func manyOnes(dst reg.Register, w, first, allOnes reg.GPVirtual, quarters [4]reg.VecVirtual) {
	firsts := ZMM()
	VPBROADCASTD(first.As32(), firsts)
	for _, quarter := range quarters {
		n, used, k, found := GP64(), GP32(), K(), ZMM()
		MOVWLZX(w.As16(), n.As32())
		SHRQ(U8(16), w)
		KMOVW(n.As32(), k)
		VPADDD(quarter, firsts, found)
		VPCOMPRESSD_Z(found, k, found)
		POPCNTL(n.As32(), n.As32())
		BZHIL(n.As32(), allOnes.As32(), used)
		KMOVW(used, k)
		VMOVDQU32(found, k, Mem{Base: dst})
		LEAQ(Mem{Base: dst, Index: n, Scale: 4}, dst)
	}
}

// nonZeroWords returns a bit for each of the first min(left, 64) words that is not zero.
func nonZeroWords(words, left, allOnes reg.Register) reg.GPVirtual {
	n := CopyOf(U32(64))
	CMPQ(left, n)
	CMOVQLT(left, n)
	inside := GP64()
	BZHIQ(n, allOnes, inside)
	busy, i := Zero(), Zero()

	Label("scan")
	k, eight, found := K(), ZMM(), GP64()
	SHRXQ(i, inside, found)
	KMOVB(found.As32(), k)
	VMOVDQU64_Z(Word(words, i), k, eight)
	VPTESTMQ(eight, eight, k)
	KMOVB(k, found.As32())
	SHLXQ(i, found, found)
	ORQ(found, busy)
	ADDQ(U8(8), i)
	CMPQ(i, n)
	JB(LabelRef("scan"))
	return busy
}
