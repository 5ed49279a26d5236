package compress

// rleFormat is the lengths of the alternating runs of clear and set bits, as varints. The first run is of clear bits
// and may be empty; the others cannot be, and are stored less one.
//
// That is the list of the edges, the bits that differ from the bit before them, so runs are never walked one by one.
type rleFormat struct {
	list  listFormat
	edges []uint64
}

func (f *rleFormat) maxLen(n int) int { return f.list.maxLen(n) }

func (f *rleFormat) encode(dst []byte, words []uint64, n int) []byte {
	f.edges = resize(f.edges, len(words))
	edges := f.edges
	var carry uint64
	for i, w := range words {
		edges[i] = w ^ (w<<1 | carry)
		carry = w >> 63
	}
	if n > 0 {
		edges[len(edges)-1] &= lastWordMask(n)
	}
	return f.list.encode(dst, edges, n)
}

func (f *rleFormat) decodeOr(words []uint64, n int, src []byte) error {
	f.edges = resize(f.edges, len(words))
	clear(f.edges)
	if err := f.list.decodeOr(f.edges, n, src); err != nil || n == 0 {
		return err
	}
	last := len(words) - 1
	var run uint64 // all ones inside a run of set bits
	for i, e := range f.edges[:last] {
		if e == 0 {
			words[i] |= run
			continue
		}
		w := prefixXor(e) ^ run
		words[i] |= w
		run = -(w >> 63)
	}
	words[last] |= (prefixXor(f.edges[last]) ^ run) & lastWordMask(n)
	return nil
}

// prefixXor sets each bit to the parity of the bits up to and including it.
func prefixXor(w uint64) uint64 {
	w ^= w << 1
	w ^= w << 2
	w ^= w << 4
	w ^= w << 8
	w ^= w << 16
	return w ^ w<<32
}
