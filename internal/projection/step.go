package projection

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bfs-rma/bfs-rma/compress"
)

// The sizes in bytes, and the tunings, of the exchanges in packages bfs and pgas.
const (
	wordBytes           = 8 // also a length, and each sum that ends a level
	agreementBytes      = 4
	putHeaderBytes      = 4
	sealBytes           = 14 // on average
	mostSealingRanks    = 8
	inboxBytes          = 4 << 20
	leastSlotBytes      = 4 << 10
	streamedBytes       = 60 << 10
	bridgedWords        = 64
	networkNanosPerByte = 0.4
)

func pairBytes(scale int) float64 {
	if scale >= 32 {
		return 12
	}
	return 8
}

// searcher adds up the load of simulated searches.
type searcher struct {
	*kron
	Method
	stored           census // the slots
	spread           census // the hubs whose arcs need no claims
	ranks, pairBytes float64
	codec            compress.Codec
	coder            *compress.Coder
	random           *rand.Rand
	load             Load
}

// line is the grid row or the grid column of a rank, during one search.
type line struct {
	ranks float64
	// mirrored is, by class, the chance that a given peer holds an arc of a vertex that has some.
	mirrored []float64
	shared   census
	// claimed says whether any level has claimed along the line, and current whether the last one did.
	claimed, current bool
}

func (s *searcher) newLine(ranks int) *line {
	l := &line{ranks: float64(ranks), mirrored: s.reach(s.vertices, float64(ranks)), shared: make(census, len(s.vertices))}
	for class, slots := range s.stored {
		l.mirrored[class] *= s.vertices[class] / slots
	}
	return l
}

// step books one level.
func (s *searcher) step(l level, row, column *line) error {
	if s.Direction == "auto" {
		s.load.allreduce(s.ranks, 2*wordBytes)
	} else {
		s.load.allreduce(s.ranks, wordBytes)
		l.bottomUp = s.Direction == "bottom-up"
	}
	switch {
	case l.bottomUp && s.Variant == "packed":
		s.ask(l)
		return nil
	case l.bottomUp:
		s.share(l, row)
		s.share(l, column)
		row.current = false
		return s.claim(l, l.unvisited, 0, column)
	case s.Variant == "put" || s.Variant == "allgather": // they keep the arcs where the targets are
		row, column = column, row
	}
	s.share(l, column)
	column.current = false
	// A rank does not know which of another's vertices are in the frontier, so it claims those again.
	candidates := l.unvisited.plus(l.frontier)
	var named float64
	l.frontier, named = s.withoutHubs(l.frontier)
	if heaviest := slices.IndexFunc(l.frontier, func(vertices float64) bool { return vertices >= 0.5 }); heaviest >= 0 {
		s.load.Hubs += s.degree(heaviest, candidates) * (row.ranks - 1) / s.ranks * s.pairBytes
	}
	return s.claim(l, candidates, named, row)
}

// claim books the claims of those candidates that a peer finds from the frontier, and the names of some hubs.
func (s *searcher) claim(l level, candidates census, named float64, along *line) error {
	if along.ranks == 1 {
		return nil
	}
	busy := -math.Expm1(-l.frontier.total() / along.ranks) // the chance that a rank has any of the frontier's arcs
	found := candidates.times(s.reach(l.frontier, along.ranks))
	pairs := found.total() / s.ranks // from one rank to one peer
	switch s.Variant {
	case "auto", "put", "alltoallv", "allgather":
		s.mail(along, 1-(1-anyOf(pairs, busy))*math.Exp(-named), pairs*s.pairBytes+named*hubNameBytes)
	case "packed":
		s.stream(pairs * s.pairBytes)
	case "fetch-or":
		s.updateRuns(along, found, busy, 64, 2*wordBytes)
		won := l.next.total() / s.ranks / along.ranks
		s.mail(along, anyOf(won, busy), won*s.pairBytes)
		s.sync(along, true, !along.current)
	case "accumulate":
		s.updateRuns(along, found, busy, 64, wordBytes)
		s.updateRuns(along, found, busy, 1, wordBytes)
		s.sync(along, true, true, !along.current, !along.claimed)
		s.load.barrier(along.ranks)
	default:
		return fmt.Errorf("there is no model of the variant %q", s.Variant)
	}
	along.claimed, along.current = true, true
	return nil
}

// anyOf is the chance that a message holds anything, from the mean that it holds and the chance that its sender is busy.
func anyOf(mean, busy float64) float64 {
	if busy == 0 {
		return 0
	}
	return busy * -math.Expm1(-mean/busy)
}

// mail books an exchange of messages along a line, from the chance and the mean bytes of one to a given peer.
func (s *searcher) mail(along *line, chance, bytes float64) {
	peers := along.ranks - 1
	if s.Variant == "alltoallv" || s.Variant == "allgather" {
		s.load.alltoall(along.ranks, wordBytes)
		s.load.send(peers*chance, peers*bytes)
		return
	}
	rounds := 1.0
	if chance > 0 {
		rounds = math.Ceil(bytes / chance / max(inboxBytes/peers, leastSlotBytes))
	}
	if along.ranks <= mostSealingRanks {
		s.load.send(peers*rounds, peers*(bytes+rounds*sealBytes))
		return
	}
	for range int(rounds) {
		s.load.barrier(along.ranks)
	}
	s.load.send(peers*chance*rounds, peers*(bytes+chance*rounds*putHeaderBytes))
}

// sync books the end of a global structure's phase for each reason that holds.
func (s *searcher) sync(along *line, reasons ...bool) {
	for _, holds := range reasons {
		if holds {
			s.load.barrier(along.ranks)
			s.load.allreduce(along.ranks, agreementBytes)
		}
	}
}

// updateRuns books atomic operations on the words that hold some found vertices, and on the short gaps between those.
func (s *searcher) updateRuns(along *line, found census, busy, slotsPerWord, bytesPerWord float64) {
	var runs, words float64
	for class, slots := range s.stored {
		touched := 1 - math.Pow(1-min(found[class]/slots/busy, 1), slotsPerWord)
		covered, untouched := touched, 1.0
		for gap := 1.0; gap <= bridgedWords; gap++ {
			untouched *= 1 - touched
			covered += gap * touched * touched * untouched
		}
		all := busy * slots / s.ranks / slotsPerWord
		runs, words = runs+all*touched*untouched*(1-touched), words+all*covered
	}
	runs = max(runs, anyOf(found.total()/s.ranks, busy))
	s.load.send((along.ranks-1)*runs, (along.ranks-1)*words*bytesPerWord)
}

// stream books a round of the variant packed, which ends with a message to every peer even if it has nothing to say.
func (s *searcher) stream(bytes float64) {
	messages := 1 + math.Floor(bytes/streamedBytes)
	s.load.send((s.ranks-1)*messages, (s.ranks-1)*(bytes+messages))
}

// ask books a bottom-up level of the variant packed: questions along one arc to each rank, and then along the others.
func (s *searcher) ask(l level) {
	open := l.unvisited.plus(l.frontier)
	asked, again := s.reach(open, s.ranks), 0.0
	for class, chance := range asked {
		again += (l.unvisited[class] - l.next[class]) * max(s.degree(class, l.unvisited)/s.ranks-chance, 0)
	}
	s.stream(l.unvisited.times(asked).total() / s.ranks * wordBytes)
	s.stream(l.unvisited.times(s.reach(l.frontier, s.ranks)).total() / s.ranks * s.pairBytes)
	s.stream(again / s.ranks * wordBytes)
	s.stream(0)
}
