//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// LANES gives the lanes that allow the byte at an offset from each of 16 places, with a look-up for each nibble.
#define LANES(offset, low, high, out) \
	FMOVQ offset(R3), F4; \
	VUSHR $4, V4.B16, V5.B16; \
	VAND  V24.B16, V4.B16, V4.B16; \
	VTBL  V4.B16, [low.B16], V4.B16; \
	VTBL  V5.B16, [high.B16], V5.B16; \
	VAND  V4.B16, V5.B16, out.B16

#define PLACES(first, out) \
	LANES(first, V16, V17, out); \
	LANES((first+1), V18, V19, V2); \
	VAND V2.B16, out.B16, out.B16; \
	LANES((first+2), V20, V21, V2); \
	LANES((first+3), V22, V23, V3); \
	VAND V3.B16, V2.B16, V2.B16; \
	VCMTST V2.B16, out.B16, out.B16

// It reads three bytes past data, whose length is a multiple of 32.
//
//	R1  data    R2  its end    R3  the first place of this step    V0, V1  the places that pass
//	V16-V23  the low and high table of each offset    V24  fifteens
//
// func findNEON(f *Fingerprint, data []byte) int
TEXT ·findNEON(SB), NOSPLIT, $0-40
	MOVD   f+0(FP), R0
	VLD1.P 64(R0), [V16.B16, V17.B16, V18.B16, V19.B16]
	VLD1   (R0), [V20.B16, V21.B16, V22.B16, V23.B16]
	VMOVI  $15, V24.B16
	LDP    data_base+8(FP), (R1, R2)
	ADD    R1, R2
	MOVD   R1, R3

places:
	PLACES(0, V0)
	PLACES(16, V1)
	VORR  V0.B16, V1.B16, V1.B16
	NIBBLES(1, 1)
	FMOVD F1, R4
	CBNZ  R4, found
	ADD   $32, R3
	CMP   R2, R3
	BLO   places
	B     done

found:
	// If none of the first sixteen passes, R4 has just the others.
	NIBBLES(0, 0)
	FMOVD F0, R5
	CMP   $0, R5
	CSEL  EQ, R4, R5, R4
	CSET  EQ, R5
	RBIT  R4, R4
	CLZ   R4, R4
	ADD   R5<<4, R3
	ADD   R4>>2, R3

done:
	SUB  R1, R3
	MOVD R3, ret+32(FP)
	RET
