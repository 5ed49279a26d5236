package pgas

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/compress"
	"github.com/bfs-rma/bfs-rma/internal/bitops"
)

// messageForm is how a frontier is written for one peer. An empty message stands for no members.
type messageForm interface {
	// positions is how many slots the next message to a rank can tell about.
	positions(rank int) int
	appendMessage(dst []byte, f *Frontier, rank int) []byte
	// readMessage overwrites segment with the members that a rank sent, by position from its first.
	readMessage(segment []uint64, message []byte, rank int) error
	reset()
}

// wholeForm has a bit for each of the sender's slots. Pruning only clears bits, which helps the codec (Liu, 2020).
type wholeForm struct {
	halo    *Halo
	coder   *compress.Coder
	opts    MirrorOptions
	scratch []uint64 // clear between uses
}

func newWholeForm(h *Halo, coder *compress.Coder, opts MirrorOptions) *wholeForm {
	return &wholeForm{halo: h, coder: coder, opts: opts, scratch: make([]uint64, wordsFor(int(slices.Max(h.slotCounts))))}
}

func (w *wholeForm) positions(rank int) int { return w.halo.watched[rank].count }

func (w *wholeForm) appendMessage(dst []byte, f *Frontier, rank int) []byte {
	words, empty := f.words, f.count == 0
	if !w.opts.Unpruned {
		words = w.scratch[:len(f.words)]
		defer clear(words)
		vector, members := &w.halo.watched[rank], uint64(0)
		for k, at := range vector.index {
			words[at] = f.words[at] & vector.words[k]
			members |= words[at]
		}
		empty = members == 0
	}
	if empty && w.opts.Codec != compress.None {
		return dst
	}
	return w.coder.Append(dst, words, f.slots)
}

func (w *wholeForm) readMessage(segment []uint64, message []byte, rank int) error {
	slots, vector := int(w.halo.slotCounts[rank]), &w.halo.mirrored[rank]
	words := w.scratch[:wordsFor(slots)]
	defer clear(words)
	if err := w.coder.DecodeOr(words, slots, message); err != nil {
		return err
	}
	bitops.ExtractAt(segment, words, vector.index, vector.words)
	return nil
}

func (w *wholeForm) reset() {}

// packedForm has a bit only for each slot that the receiver mirrors, which is the receiver's own numbering.
// If it is shrinking, both ends also drop the positions that were set in earlier messages.
type packedForm struct {
	halo             *Halo
	coder            *compress.Coder
	shrinking        bool
	unsent, unheard  []openPositions // by rank
	packed, repacked []uint64
}

// openPositions are those of one segment that have not been set since the last reset.
type openPositions struct {
	words []uint64
	count int
}

func newPackedForm(h *Halo, coder *compress.Coder, shrinking bool) *packedForm {
	p := &packedForm{halo: h, coder: coder, shrinking: shrinking}
	longest := 0
	for rank := range h.watched {
		longest = max(longest, h.watched[rank].count, h.mirrored[rank].count)
		p.unsent = append(p.unsent, openPositions{words: make([]uint64, wordsFor(h.watched[rank].count))})
		p.unheard = append(p.unheard, openPositions{words: make([]uint64, wordsFor(h.mirrored[rank].count))})
	}
	p.packed, p.repacked = make([]uint64, wordsFor(longest)), make([]uint64, wordsFor(longest))
	p.reset()
	return p
}

func (p *packedForm) positions(rank int) int { return p.unsent[rank].count }

func (p *packedForm) appendMessage(dst []byte, f *Frontier, rank int) []byte {
	if f.count == 0 {
		return dst
	}
	vector := &p.halo.watched[rank]
	packed := p.packed[:wordsFor(vector.count)]
	length := bitops.ExtractAt(packed, f.words, vector.index, vector.words)
	if !slices.ContainsFunc(packed, func(word uint64) bool { return word != 0 }) {
		return dst
	}
	if p.shrinking {
		length = bitops.Extract(p.repacked, packed, p.unsent[rank].words)
		p.unsent[rank].close(packed)
		packed = p.repacked[:wordsFor(length)]
	}
	return p.coder.Append(dst, packed, length)
}

func (p *packedForm) readMessage(segment []uint64, message []byte, rank int) error {
	clear(segment)
	open := &p.unheard[rank]
	if !p.shrinking {
		return p.coder.DecodeOr(segment, open.count, message)
	}
	packed := p.packed[:wordsFor(open.count)]
	clear(packed)
	if err := p.coder.DecodeOr(packed, open.count, message); err != nil {
		return err
	}
	bitops.DepositOr(segment, packed, open.words)
	open.close(segment)
	return nil
}

func (p *packedForm) reset() {
	for rank := range p.unsent {
		p.unsent[rank].open(p.halo.watched[rank].count)
		p.unheard[rank].open(p.halo.mirrored[rank].count)
	}
}

func (o *openPositions) open(count int) {
	if o.count == count {
		return
	}
	o.count = count
	for i := range o.words {
		o.words[i] = ^uint64(0) >> max(64*(i+1)-count, 0)
	}
}

func (o *openPositions) close(set []uint64) {
	for i, word := range set {
		o.words[i] &^= word
	}
	o.count = bitops.Count(o.words)
}
