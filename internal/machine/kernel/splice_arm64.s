//go:build !purego

#include "go_asm.h"
#include "textflag.h"

//	R0  out    R10  the byte before the draft    R2  the first that is not read    R3  the next hole    R4  those that are left
//	R5  the next slot    R6  the hole's byte    R7  the size of the text before it    R8, R9  where a long one is moved from and to
//
// func spliceNEON(out, draft []byte, from int, holes []uint32, slots []Slot) int
TEXT ·spliceNEON(SB), NOSPLIT, $0-112
	MOVD out_base+0(FP), R0
	MOVD draft_base+24(FP), R1
	MOVD from+48(FP), R2
	ADD  R1, R2
	SUB  $1, R1, R10
	LDP  holes_base+56(FP), (R3, R4)
	MOVD slots_base+80(FP), R5

hole:
	MOVWU.P 4(R3), R6
	ADD     R10, R6
	SUB     R2, R6, R7
	FLDPQ   (R2), (F0, F1)
	FSTPQ   (F0, F1), (R0)
	CMP     $32, R7
	BHI     long

moved:
	ADD     R7, R0
	MOVBU   const_SlotText(R5), R7
	FMOVQ.P 16(R5), F0
	FMOVQ   F0, (R0)
	AND     $const_SlotText, R7
	ADD     R7, R0
	ADD     $1, R6, R2
	SUB     $1, R4
	CBNZ    R4, hole

	MOVD out_base+0(FP), R1
	SUB  R1, R0
	MOVD R0, ret+104(FP)
	RET

long:
	ADD $32, R2, R8
	ADD $32, R0, R9

round:
	VLD1.P 64(R8), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R8), [V4.B16, V5.B16, V6.B16, V7.B16]
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R9)
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R9)
	CMP    R6, R8
	BLO    round
	B      moved
