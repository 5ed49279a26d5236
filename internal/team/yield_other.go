//go:build !linux

package team

import "runtime"

func yieldCPU() { runtime.Gosched() }
