package pgas

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/mpi"
)

// Future is the reply to an operation that has been sent and not waited for. It travels while the rank computes.
// The slices that the operation was given are free as soon as it has started.
type Future[T mpi.Number] struct {
	structure *structure
	finish    func(dst []T) []T
}

// Wait appends to dst what the waiting form of the operation would have. It may be called once, in this phase or a
// later one, and waits for all that the rank has started on the structure. It is not collective.
func (f *Future[T]) Wait(dst []T) []T {
	finish := f.finish
	if finish == nil {
		f.structure.failf("a future was waited for twice")
		return dst
	}
	f.finish = nil
	return finish(dst)
}

// start calls issue, while all goes well, for each piece of n entries with a batch of its own. The function that it
// returns waits, and then shows take the same pieces, unless the structure has an error.
func (g *global[T]) start(n int, issue func(b *batch[T], from, to int) error) (await func(take func(b *batch[T], from, to int))) {
	var batches []*batch[T]
	for from := 0; from < n && g.err == nil; from += pieceLen {
		b := new(batch[T])
		if last := len(g.idle) - 1; last >= 0 {
			b, g.idle = g.idle[last], g.idle[:last]
		}
		batches = append(batches, b)
		g.ok(issue(b, from, min(from+pieceLen, n)))
	}
	issued, flushes := g.err == nil, g.flushes
	return func(take func(b *batch[T], from, to int)) {
		if !g.gone() && g.flushes == flushes {
			g.complete()
		}
		if !issued || g.err != nil {
			return
		}
		for k, b := range batches {
			take(b, k*pieceLen, min((k+1)*pieceLen, n))
		}
		g.idle = append(g.idle, batches...)
	}
}

// StartGather is Gather that does not wait. No rank, this one included, may write the elements before [Future.Wait].
// It is not collective.
func (a *readable[T]) StartGather(indices []int64) *Future[T] {
	if a.accept(indices) {
		a.settleWrites()
	}
	n := len(indices)
	await := a.start(n, func(b *batch[T], from, to int) error {
		a.arrange(b, indices[from:to], usualGap)
		return a.window.StartGetRuns(a.plan.runs, resize(&b.fetched, a.plan.words))
	})
	return &Future[T]{&a.structure, func(dst []T) []T {
		dst, room := extend(dst, n)
		clear(room)
		await(func(b *batch[T], from, _ int) { b.pick(room[from:]) })
		return dst
	}}
}

// StartFetchUpdate is FetchUpdate that does not wait. It is not collective.
func (a *AtomicArray[T]) StartFetchUpdate(indices []int64, values []T) *Future[T] {
	if a.acceptPairs(indices, values) {
		a.send()
	}
	n, values := len(indices), slices.Clone(values)
	await := a.start(n, func(b *batch[T], from, to int) error {
		a.merge(b, indices[from:to], values[from:to])
		a.writing = true
		return a.window.StartFetchAndOpRuns(a.plan.runs, a.op, b.operands, resize(&b.fetched, a.plan.words))
	})
	return &Future[T]{&a.structure, func(dst []T) []T {
		dst, room := extend(dst, n)
		clear(room)
		await(func(b *batch[T], from, to int) { b.replay(a.op, values[from:to], room[from:to]) })
		return dst
	}}
}

// StartClaim is Claim that does not wait. It is not collective.
func (b *Bitmap) StartClaim(candidates []int64) *Future[int64] {
	b.accept(candidates)
	candidates = slices.Clone(candidates)
	await := b.start(len(candidates), func(piece *batch[uint64], from, to int) error {
		b.merge(piece, candidates[from:to])
		b.writing = true
		return b.window.StartFetchAndOpRuns(b.plan.runs, mpi.Or, piece.operands, resize(&piece.fetched, b.plan.words))
	})
	return &Future[int64]{&b.structure, func(won []int64) []int64 {
		await(func(piece *batch[uint64], from, to int) { won = appendWinners(won, candidates[from:to], piece) })
		return won
	}}
}
