package pgas_test

import (
	"slices"

	"github.com/bfs-rma/bfs-rma/pgas"
)

// letter has a size that is no multiple of a word.
type letter struct {
	from   [2]uint32
	serial int32
}

func aQueueDeliversEachItemOnceInOrder(s scene) {
	q, err := pgas.NewQueue[letter](s.world, s.transport)
	s.must(err)
	s.freeLater(q.Free)
	ranks, me := s.world.Size(), s.world.Rank()
	for _, count := range []int{0, 1, 3000, 100_000, 2} { // the longest overflows a tray
		for serial := range count {
			item := letter{[2]uint32{uint32(me), uint32(count)}, int32(serial)}
			q.Push(0, item)
			if me > 0 && serial < 5 {
				q.Push(me%(ranks-1)+1, item)
			}
		}
		sameElements(s, "popped before Sync", q.Pop(nil), nil)
		s.must(q.Sync())
		s.must(q.Sync())
		sameElements(s, "waiting", []int64{q.Len()}, []int64{int64(count*ranks + min(count, 5)*(ranks-1))})

		next, want := make([]int32, ranks), slices.Repeat([]int32{int32(count)}, ranks)
		if me > 0 {
			clear(want)
			want[(me+ranks-3)%(ranks-1)+1] = int32(min(count, 5))
		}
		for _, item := range q.Pop(nil) {
			if item.serial != next[item.from[0]] || item.from[1] != uint32(count) {
				s.Fatalf("of %d items, got %v after %d from that rank", count, item, next[item.from[0]])
			}
			next[item.from[0]]++
		}
		sameElements(s, "items from each rank", next, want)
	}
	if c := q.Counters(); c.Elements < 100_000 || c.Operations > c.Elements/100 {
		s.Errorf("the counters %+v do not show parcels", c)
	}
}

func aQueueRefusesMisuse(s scene) {
	_, err := pgas.NewQueue[struct{ names [2]string }](s.world, s.transport)
	s.refuses(err, "no pointers")
	_, err = pgas.NewQueue[struct{}](s.world, s.transport)
	s.refuses(err, "must be 1 to")

	q, err := pgas.NewQueue[int64](s.world, s.transport)
	s.must(err)
	if s.world.Rank() == 0 {
		q.Push(s.world.Size(), 1)
	}
	s.refuses(q.Sync(), "is out of range")
	s.must(q.Sync())
	s.must(q.Free())
	q.Push(0, 1)
	s.refuses(q.Sync(), "used after Free")
}
