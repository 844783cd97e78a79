//go:build !purego

package kernel

import "github.com/klauspost/cpuid/v2"

const (
	avx2   = vectors     // with BMI1, BMI2, POPCNT and LZCNT
	avx512 = wideVectors // F, BW, VL, VBMI, VBMI2 and VPCLMULQDQ
)

// The parity library loads cpuid anyway, and asking the processor twice is slow in a virtual machine.
func bestTier() tier {
	switch cpu := &cpuid.CPU; {
	case !cpu.Supports(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT, cpuid.LZCNT):
		return portable
	case cpu.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512VL, cpuid.AVX512VBMI, cpuid.AVX512VBMI2, cpuid.VPCLMULQDQ):
		return avx512
	default:
		return avx2
	}
}
