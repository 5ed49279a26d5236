package projection

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/bfs-rma/bfs-rma/compress"
)

// simulatedRoots trades the time that an estimate takes against its noise.
const simulatedRoots = 256

// Job is a Kronecker graph of 2^Scale vertices on a number of ranks, which is a power of two.
type Job struct{ Scale, Ranks int }

// grid is that of a layout: one row, or the most nearly square.
func (j Job) grid(layout string) (rows, columns int) {
	if rows = 1; layout == "2d" {
		rows <<= bits.TrailingZeros(uint(j.Ranks)) / 2
	}
	return rows, j.Ranks / rows
}

// Method is a way to search, as the JSON of compare describes it.
type Method struct {
	Name, Variant, Layout, Codec, Direction string
	Prune                                   bool
}

// Load is what the average rank communicates in the average search.
type Load struct {
	// Data is the bytes of frontiers and claims, and Control those of sums and lengths. Like Messages, they are counted
	// as the search counts them: a collective sends its block to every other rank.
	Data, Control, Messages float64
	// Latencies and Relayed are what those cost when collectives use trees: the messages that the rank starts one after
	// another, and the bytes of control that pass through it.
	Latencies, Relayed float64
	// Hubs is the bytes that the others wait for: in each top-down level, the claims that one rank sends for the heaviest
	// vertex of the frontier.
	Hubs float64
}

// Seconds is the time of the load if a message of n bytes takes alpha + n*beta.
func (l Load) Seconds(alpha, beta float64) float64 {
	return l.Latencies*alpha + (l.Data+l.Relayed)*beta
}

// send books messages to single ranks.
func (l *Load) send(messages, bytes float64) {
	l.Data, l.Messages, l.Latencies = l.Data+bytes, l.Messages+messages, l.Latencies+messages
}

// collective books an exchange among some ranks that gives each a block, and relays that many bytes in each of its steps.
func (l *Load) collective(ranks, block, relayed float64) {
	if block > 0 {
		l.Control, l.Messages = l.Control+(ranks-1)*block, l.Messages+ranks-1
	}
	l.Latencies, l.Relayed = l.Latencies+math.Log2(ranks), l.Relayed+math.Log2(ranks)*relayed
}

func (l *Load) barrier(ranks float64)          { l.collective(ranks, 0, 0) }
func (l *Load) allreduce(ranks, bytes float64) { l.collective(ranks, bytes, bytes) }

// alltoall is Bruck's, which forwards half of all the blocks in each step.
func (l *Load) alltoall(ranks, bytes float64) { l.collective(ranks, bytes, bytes*ranks/2) }

// Estimate returns the load of a method before it is scaled to any measurement. Every method meets the same searches.
func Estimate(job Job, m Method) (Load, error) {
	codec, err := compress.ParseCodec(m.Codec)
	if err != nil {
		return Load{}, err
	}
	rows, columns := job.grid(m.Layout)
	s := &searcher{
		kron: newKron(job.Scale), Method: m, ranks: float64(job.Ranks), pairBytes: pairBytes(job.Scale),
		codec: codec, coder: compress.NewCoder(codec, networkNanosPerByte), random: rand.New(rand.NewPCG(1, 1)),
	}
	if s.stored = s.slots(); m.Variant == "auto" && rows == 1 {
		s.spread = s.hubs(s.ranks)
	}
	roots := rand.New(rand.NewPCG(1, 2))
	for range simulatedRoots {
		row, column := s.newLine(columns), s.newLine(rows)
		for _, l := range s.search(roots) {
			if err := s.step(l, row, column); err != nil {
				return Load{}, err
			}
		}
	}
	mean := s.load
	for _, sum := range []*float64{&mean.Data, &mean.Control, &mean.Messages, &mean.Latencies, &mean.Relayed, &mean.Hubs} {
		*sum /= simulatedRoots
	}
	return mean, nil
}
