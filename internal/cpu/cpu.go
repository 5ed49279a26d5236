// Package cpu says which instructions the assembly kernels may use.
//
// The environment variable BFS_RMA_VECTOR lowers the choice, to compare the paths or to rule one out:
// "avx2" leaves out AVX-512, and "none" leaves only the Go twins.
package cpu

import (
	"os"

	"github.com/klauspost/cpuid/v2"
)

var (
	ceiling = os.Getenv("BFS_RMA_VECTOR")

	// BMI2 covers bit extract and deposit, with the counting instructions that go with them.
	BMI2 = ceiling != "none" && cpuid.CPU.Supports(cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT)
	// AVX2 implies BMI2.
	AVX2 = BMI2 && cpuid.CPU.Supports(cpuid.AVX2)
	// AVX512 covers the F, BW, DQ and VL sets, and implies AVX2.
	AVX512 = AVX2 && ceiling != "avx2" &&
		cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL)
)
