//go:build !linux

package output

func newUnnamedFile(string) pendingFile { return nil }
