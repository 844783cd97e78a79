//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// Both kernels deal 64 bytes out to V0 to V3, in turn, so that four neighbours share a lane.
// MASK then stores their top bits in the order of the text, by shifting each into the next. Number is that of d.
#define MASK(a, b, c, d, number, out) \
	VSRI    $1, a.B16, b.B16; \
	VSRI    $1, c.B16, d.B16; \
	VSRI    $2, b.B16, d.B16; \
	VSRI    $4, d.B16, d.B16; \
	NIBBLES(number, 8); \
	FMOVD.P F8, 8(out)

// WORDS looks up both nibbles of each byte. It is a word's if they have a bit in common.
#define WORDS(in, out) \
	VAND   V20.B16, in.B16, V8.B16; \
	VUSHR  $4, in.B16, V9.B16; \
	VTBL   V8.B16, [V16.B16], V8.B16; \
	VTBL   V9.B16, [V17.B16], V9.B16; \
	VCMTST V8.B16, V9.B16, out.B16

//	R1  text    R2  word    R3  its length    R4  space    R5  high    V4-V7  the bytes in a class
//	V16, V17  the tables for low and high nibbles    V20  fifteens    V21  spaces
//
// func classifyNEON(text []byte, word, space, high []uint64)
TEXT ·classifyNEON(SB), NOSPLIT, $0-96
	MOVD text_base+0(FP), R1
	LDP  word_base+24(FP), (R2, R3)
	MOVD space_base+48(FP), R4
	MOVD high_base+72(FP), R5

	// The bits stand for 0 to 9 (1), A to O in either case (2), P to Z likewise (4), and the underscore (8).
	VMOVQ $0x0707070707070705, $0x0a02020202060707, V16
	VMOVQ $0x04020c0201000000, $0, V17
	VMOVI $15, V20.B16
	VMOVI $0x20, V21.B16

bytes:
	VLD4.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	WORDS(V0, V4)
	WORDS(V1, V5)
	WORDS(V2, V6)
	WORDS(V3, V7)
	MASK(V4, V5, V6, V7, 7, R2)
	VCMEQ  V21.B16, V0.B16, V4.B16
	VCMEQ  V21.B16, V1.B16, V5.B16
	VCMEQ  V21.B16, V2.B16, V6.B16
	VCMEQ  V21.B16, V3.B16, V7.B16
	MASK(V4, V5, V6, V7, 7, R4)
	MASK(V0, V1, V2, V3, 3, R5)
	SUBS   $1, R3
	BNE    bytes
	RET

//	R1  text    R2  mask    R3  its length    V16  low    V17  high less low
//
// func inRangeNEON(text []byte, low, high uint64, mask []uint64)
TEXT ·inRangeNEON(SB), NOSPLIT, $0-64
	MOVD text_base+0(FP), R1
	MOVD low+24(FP), R4
	MOVD high+32(FP), R5
	LDP  mask_base+40(FP), (R2, R3)
	SUB  R4, R5
	VDUP R4, V16.B16
	VDUP R5, V17.B16

bytes:
	VLD4.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	VSUB   V16.B16, V0.B16, V0.B16
	VSUB   V16.B16, V1.B16, V1.B16
	VSUB   V16.B16, V2.B16, V2.B16
	VSUB   V16.B16, V3.B16, V3.B16
	CMHS_B16(0, 17, 0)
	CMHS_B16(1, 17, 1)
	CMHS_B16(2, 17, 2)
	CMHS_B16(3, 17, 3)
	MASK(V0, V1, V2, V3, 3, R2)
	SUBS   $1, R3
	BNE    bytes
	RET
