// Package hugemem allocates large arrays on huge pages, and gives them back without waiting for the collector.
// Random access to a graph is bound by address translation otherwise.
package hugemem

import (
	"os"
	"unsafe"
)

const hugePage = 2 << 20

// Make is make([]T, n), on huge pages where the system allows. T must hold no pointers.
func Make[T any](n int) []T {
	s := make([]T, n)
	if pages := wholePages(s); len(pages) >= hugePage {
		preferHuge(pages)
	}
	return s
}

// Reserve returns an empty slice with room for n elements, whose pages are already there. A buffer that grows inside a
// search instead would stop it for many page faults, and leave garbage.
func Reserve[T any](n int) []T {
	s := Make[T](n)
	clear(s)
	return s[:0]
}

// Release returns the memory of s[:len(s)] to the system. Its contents are lost. T must hold no pointers.
func Release[T any](s []T) {
	if pages := wholePages(s); len(pages) > 0 {
		discard(pages)
	}
}

// wholePages is the part of s that shares no page with anything else.
func wholePages[T any](s []T) []byte {
	if len(s) == 0 {
		return nil
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), uintptr(len(s))*unsafe.Sizeof(s[0]))
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(&bytes[0])) % uintptr(page))
	if skip > len(bytes) {
		return nil
	}
	return bytes[skip:][:(len(bytes)-skip)/page*page]
}
