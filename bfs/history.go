package bfs

import (
	"iter"

	"github.com/bfs-rma/bfs-rma/internal/bitops"
	"github.com/bfs-rma/bfs-rma/internal/hugemem"
	"github.com/bfs-rma/bfs-rma/pgas"
)

// history keeps each frontier of a search, as a list or as a bitmap. That is far cheaper than writing a level for
// each vertex, which only some callers want.
type history struct {
	slots []uint32
	words []uint64
	ends  []historyEnd // by level
}

type historyEnd struct{ slots, words int }

func newHistory(slots int) history {
	const largeLevels = 6 // as many as most searches have
	return history{slots: hugemem.Reserve[uint32](slots / 16), words: hugemem.Reserve[uint64](largeLevels * (slots/64 + 1))}
}

func (h *history) reset() { h.slots, h.words, h.ends = h.slots[:0], h.words[:0], h.ends[:0] }

func (h *history) record(frontier *pgas.Frontier) {
	if frontier.Sparse() {
		h.slots = append(h.slots, frontier.Members()...)
	} else {
		h.words = append(h.words, frontier.Words()...)
	}
	h.ends = append(h.ends, historyEnd{len(h.slots), len(h.words)})
}

// all yields each level with some of its slots, until it has yielded them all.
func (h *history) all() iter.Seq2[int, []uint32] {
	const batchWords = 1024
	return func(yield func(int, []uint32) bool) {
		var start historyEnd
		var batch []uint32
		for level, end := range h.ends {
			if !yield(level, h.slots[start.slots:end.slots]) {
				return
			}
			for at := start.words; at < end.words; at += batchWords {
				batch = bitops.AppendOnes(batch[:0], h.words[at:min(at+batchWords, end.words)], uint32(64*(at-start.words)))
				if !yield(level, batch) {
					return
				}
			}
			start = end
		}
	}
}
