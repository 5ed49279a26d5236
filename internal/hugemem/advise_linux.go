package hugemem

import "golang.org/x/sys/unix"

// Both calls are advice: the program is right whether or not the kernel takes it.

func preferHuge(pages []byte) { _ = unix.Madvise(pages, unix.MADV_HUGEPAGE) }

func discard(pages []byte) { _ = unix.Madvise(pages, unix.MADV_DONTNEED) }
