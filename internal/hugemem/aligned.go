package hugemem

import "unsafe"

// Aligned is [Make] for an array of a few megabytes, most of which would otherwise lie outside any whole huge page.
// The room that it adds around the array is never touched.
func Aligned[T byte | int](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	if n*size < hugePage/4 {
		return make([]T, n)
	}
	s := Make[T](n + 2*hugePage/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%hugePage) / size
	return s[skip : skip+n : skip+n]
}
