//go:build !purego

package kernel

// neon is ARMv8.0, which every arm64 processor has.
const neon = vectors

func bestTier() tier { return neon }
