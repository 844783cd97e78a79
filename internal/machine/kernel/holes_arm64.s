//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// KEEP writes eight lanes with the ends of marks at their start, and moves on by those.
#define KEEP(low, high, shift) \
	UBFX  $shift, R6, $8, R7; \
	UBFX  $(shift+8), R6, $8, R8; \
	ADD   R7<<5, R5, R7; \
	FLDPQ (R7), (F6, F7); \
	VTBL  V6.B16, [low.B16, high.B16], V6.B16; \
	VTBL  V7.B16, [low.B16, high.B16], V7.B16; \
	FSTPQ (F6, F7), (R4); \
	ADD   R8<<2, R4

// As in list_arm64.h, a sum over eight lanes gives their mask in its low byte, and their number above it.
//
//	R1  ends    R2  those that are left    R3  marks    R4  the next one    R5  orders    R6  two sums
//	V0-V3  sixteen ends    V16  what each lane adds to its sum    V17  the top bit of each lane
//
// func keepMarksNEON(ends, marks []End, orders *[256][32]byte) int
TEXT ·keepMarksNEON(SB), NOSPLIT, $0-64
	LDP   ends_base+0(FP), (R1, R2)
	MOVD  marks_base+24(FP), R3
	MOVD  R3, R4
	MOVD  orders+48(FP), R5
	VMOVQ $0x0108010401020101, $0x0180014001200110, V16
	SPLAT(0x8000, V17.H8)

sixteen:
	VLD1.P 64(R1), [V0.S4, V1.S4, V2.S4, V3.S4]
	VUZP2  V1.H8, V0.H8, V4.H8
	VUZP2  V3.H8, V2.H8, V5.H8
	VCMTST V17.H8, V4.H8, V4.H8
	VCMTST V17.H8, V5.H8, V5.H8
	VAND   V16.B16, V4.B16, V4.B16
	VAND   V16.B16, V5.B16, V5.B16
	VADDP  V5.H8, V4.H8, V4.H8
	VADDP  V4.H8, V4.H8, V4.H8
	VADDP  V4.H8, V4.H8, V4.H8
	FMOVS  F4, R6
	KEEP(V0, V1, 0)
	KEEP(V2, V3, 16)
	SUBS   $16, R2
	BNE    sixteen
	SUB    R3, R4
	LSR    $2, R4
	MOVD   R4, ret+56(FP)
	RET
