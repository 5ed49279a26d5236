package compress

import "github.com/bfs-rma/bfs-rma/internal/bitops"

const (
	// A bitmap is counted in at most maxBlocks blocks of at least minBlockWords words, a power of two, and no segment
	// is smaller than a block. Finer blocks follow a changing density more closely, and take longer to plan.
	maxBlocks     = 32
	minBlockWords = 4

	// The time that both ends together spend on a list, beyond what raw bits would take them: some for each bit in it,
	// and more for each word that holds any. Higher values send more segments raw.
	nanosPerListedBit  = 4
	nanosPerListedWord = 10

	// On a link that costs at least slowLink nanoseconds a byte, the time spent on freeBits bits of each message is not
	// counted, so short messages are made as small as they can be. That time is at worst about such a link's latency.
	freeBits = 1 << 13
	slowLink = 0.3

	// A list of fewer than minSplitCount bits cannot save the header of a second segment, so no split is tried.
	minSplitCount = 4
)

// segment is one node of the tree that autoFormat writes.
type segment struct {
	kind   kind
	listed int // the length of its list, if it has one
}

// planner chooses the tree of segments that is quickest to encode, send and decode, from counts of bits alone.
// Its costs are in bits on the wire.
type planner struct {
	linkNanosPerByte float64

	bitsPerNano float64            // what a nanosecond of work costs
	blockShift  uint               // a block has 2^blockShift words
	onesBefore  [maxBlocks + 1]int // the set bits before each block
	segments    []segment
}

// plan returns the segments in the order in which they are written. They are valid until the next call.
func (p *planner) plan(words []uint64, n int) []segment {
	p.segments = p.segments[:0]
	if p.linkNanosPerByte <= 0 {
		p.segments = append(p.segments, segment{kind: rawBits})
		return p.segments
	}
	p.bitsPerNano = 8 / p.linkNanosPerByte
	if p.linkNanosPerByte >= slowLink {
		p.bitsPerNano *= 1 - freeBits/float64(max(n, freeBits))
	}
	p.countBlocks(words)
	p.choose(0, n)
	return p.segments
}

func (p *planner) countBlocks(words []uint64) {
	p.blockShift = 0
	for 1<<p.blockShift < minBlockWords || maxBlocks<<p.blockShift < len(words) {
		p.blockShift++
	}
	for block := 0; len(words) > 0; block++ {
		size := min(1<<p.blockShift, len(words))
		p.onesBefore[block+1] = p.onesBefore[block] + bitops.Count(words[:size])
		words = words[size:]
	}
}

// choose appends the best segments for the n bits that start at word first, and returns their cost.
func (p *planner) choose(first, n int) float64 {
	words := wordsFor(n)
	block, blocks := first>>p.blockShift, (words+1<<p.blockShift-1)>>p.blockShift
	ones := p.onesBefore[block+blocks] - p.onesBefore[block]

	whole := segment{setBits, ones}
	if 2*ones > n {
		whole = segment{clearBits, n - ones}
	}
	worthSplitting := blocks > 1 && whole.listed >= minSplitCount
	nanos := nanosPerListedBit*whole.listed + nanosPerListedWord*min(whole.listed, words)
	cost := float64(kindBits+riceLen(n, whole.listed)) + p.bitsPerNano*float64(nanos)
	const meanPadding = 4 // before raw bytes
	if raw := float64(kindBits + meanPadding + n); raw <= cost {
		whole, cost = segment{kind: rawBits}, raw
	}

	start := len(p.segments)
	if worthSplitting {
		p.segments = append(p.segments, segment{kind: halves})
		left := leftWords(words)
		if split := kindBits + p.choose(first, 64*left) + p.choose(first+left, n-64*left); split < cost {
			return split
		}
	}
	p.segments = append(p.segments[:start], whole)
	return cost
}
