package team_test

import (
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/team"
)

func TestLoopsCoverEachIndexOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		workers := team.New(threads)
		for _, n := range []int{0, 1, 7, 1000} {
			for _, loop := range []func(int, int, func(int, int, int)){workers.For, workers.Split} {
				visits := make([]int, n)
				loop(n, 3, func(_, lo, hi int) {
					for i := lo; i < hi; i++ {
						visits[i]++
					}
				})
				if i := slices.IndexFunc(visits, func(count int) bool { return count != 1 }); i >= 0 {
					t.Fatalf("%d threads: index %d of %d was visited %d times", threads, i, n, visits[i])
				}
			}
			time.Sleep(20 * time.Millisecond) // the next step has to wake the workers
		}
		workers.Close()
	}
}

func TestSplitStartsEachThreadOnItsOwnStretch(t *testing.T) {
	workers := team.New(3)
	defer workers.Close()
	var begun sync.WaitGroup // no thread may get far enough to help another
	begun.Add(workers.Size())
	first := []int{-1, -1, -1}
	workers.Split(17, 2, func(thread, lo, _ int) {
		if first[thread] < 0 {
			first[thread] = lo
			begun.Done()
			begun.Wait()
		}
	})
	if want := []int{0, 6, 12}; !slices.Equal(first, want) {
		t.Errorf("the threads began at %v, want %v", first, want)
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
