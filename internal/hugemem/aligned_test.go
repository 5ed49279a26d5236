package hugemem_test

import (
	"testing"
	"unsafe"

	"github.com/bfs-rma/bfs-rma/internal/hugemem"
)

func TestAlignedStartsAHugePage(t *testing.T) {
	const hugePage = 2 << 20
	if s := hugemem.Aligned[int](hugePage); len(s) != hugePage || uintptr(unsafe.Pointer(&s[0]))%hugePage != 0 {
		t.Errorf("got %d values at %p", len(s), &s[0])
	}
}
