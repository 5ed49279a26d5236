package team_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/team"
)

func TestForCoversEachIndexOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		workers := team.New(threads)
		for _, n := range []int{0, 1, 7, 1000} {
			visits := make([]int, n)
			workers.For(n, 3, func(_, lo, hi int) {
				for i := lo; i < hi; i++ {
					visits[i]++
				}
			})
			for i, count := range visits {
				if count != 1 {
					t.Fatalf("%d threads: index %d of %d was visited %d times", threads, i, n, count)
				}
			}
			time.Sleep(2 * time.Millisecond) // the next step has to wake the workers
		}
		workers.Close()
	}
}

func TestDealGivesTheRangesToTheThreadsInTurn(t *testing.T) {
	workers := team.New(3)
	defer workers.Close()
	dealtTo := make([]int, 9)
	workers.Deal(len(dealtTo), 2, func(thread, lo, hi int) {
		for i := lo; i < hi; i++ {
			dealtTo[i] += 1 + thread
		}
	})
	if want := []int{1, 1, 2, 2, 3, 3, 1, 1, 2}; !slices.Equal(dealtTo, want) {
		t.Errorf("got %v, want %v", dealtTo, want)
	}
}

func TestWorkerPanicReachesTheCaller(t *testing.T) {
	workers := team.New(3)
	defer workers.Close()
	defer func() {
		if text, _ := recover().(string); !strings.Contains(text, "broken step") {
			t.Errorf("recovered %q, want the worker's panic", text)
		}
	}()
	workers.Run(func(thread int) {
		if thread == 2 {
			panic("broken step")
		}
	})
}
