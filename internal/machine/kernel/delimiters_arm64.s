//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// TURN delays the stream by one more bit.
#define TURN(earlier, before, afterRun) \
	VADD earlier.D2, earlier.D2, earlier.D2; \
	VSRI $63, before.D2, earlier.D2; \
	VADD before.D2, before.D2, before.D2; \
	VAND earlier.B16, afterRun.B16, afterRun.B16

// This is delimitersPortable for four words at a time, in pairs of registers.
//
//	R0  stream    R1  toggles    R2  ends    R3  those that are left    R4  weighted    R5  the toggles that are left
//	V0, V1  the words    V2, V3  before    V4, V5  earlier    V6, V7  afterRun    V8, V9  afterDelimiter
//
// func delimitersNEON(stream []byte, toggles uint64, ends []uint64, weighted []byte)
TEXT ·delimitersNEON(SB), NOSPLIT, $0-80
	MOVD stream_base+0(FP), R0
	MOVD toggles+24(FP), R1
	LDP  ends_base+32(FP), (R2, R3)
	MOVD weighted_base+56(FP), R4

four:
	FMOVQ   8(R0), F0
	FMOVQ   24(R0), F1
	FLDPQ.P 32(R0), (F2, F3)
	VMOV    V0.B16, V4.B16
	VMOV    V1.B16, V5.B16
	VMOVI   $255, V6.B16
	VMOVI   $255, V7.B16
	VMOVI   $0, V8.B16
	VMOVI   $0, V9.B16
	MOVD    R1, R5

turn:
	TURN(V4, V2, V6)
	TURN(V5, V3, V7)
	TBZ  $0, R5, turned
	VEOR V6.B16, V8.B16, V8.B16
	VEOR V7.B16, V9.B16, V9.B16

turned:
	LSR  $1, R5
	CBNZ R5, turn

	BIC_B16(0, 8, 2)
	BIC_B16(1, 9, 3)
	FSTPQ.P (F2, F3), 32(R2)
	BIC_B16(8, 0, 0)
	BIC_B16(9, 1, 1)
	FSTPQ.P (F0, F1), 32(R4)
	SUBS    $4, R3
	BNE     four
	RET
