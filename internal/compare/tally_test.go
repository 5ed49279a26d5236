package compare

import (
	"testing"

	"github.com/bfs-rma/bfs-rma/internal/report"
)

func TestAStallStaysOutOfTheSplit(t *testing.T) {
	got := middleSplit([]report.Split{{Compute: 2, Codec: 1}, {Compute: 2, Waiting: 900}, {Compute: 1}, {Compute: 4, Communication: 2}})
	if want := (report.Split{Compute: 3, Communication: 1, Codec: 0.5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
