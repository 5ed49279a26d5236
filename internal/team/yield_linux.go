package team

import "golang.org/x/sys/unix"

// yieldCPU lets another thread of the system run, if one is waiting for this CPU.
func yieldCPU() { unix.RawSyscallNoError(unix.SYS_SCHED_YIELD, 0, 0, 0) }
