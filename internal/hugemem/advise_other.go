//go:build !linux

package hugemem

func preferHuge([]byte) {}

func discard([]byte) {}
