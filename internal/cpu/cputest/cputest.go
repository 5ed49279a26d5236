// Package cputest runs one test or benchmark on every path that package cpu can choose.
package cputest

import "github.com/bfs-rma/bfs-rma/internal/cpu"

// OnEachPath runs body with the Go twins, and then with each set of instructions that this CPU has.
func OnEachPath[T interface{ Run(string, func(T)) bool }](t T, body func(T)) {
	bmi2, avx2, avx512 := cpu.BMI2, cpu.AVX2, cpu.AVX512
	defer func() { cpu.BMI2, cpu.AVX2, cpu.AVX512 = bmi2, avx2, avx512 }()
	cpu.BMI2, cpu.AVX2, cpu.AVX512 = false, false, false
	t.Run("go", body)
	if cpu.BMI2, cpu.AVX2 = bmi2, avx2; avx2 {
		t.Run("avx2", body)
	}
	if cpu.AVX512 = avx512; avx512 {
		t.Run("avx512", body)
	}
}
