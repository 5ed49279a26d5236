package mpi

import "testing"

// LowerLimit makes transfers split at so many bytes for the rest of a test.
func LowerLimit(tb testing.TB, bytes int) {
	tb.Helper()
	usual := maxBytes
	maxBytes = bytes
	tb.Cleanup(func() { maxBytes = usual })
}
