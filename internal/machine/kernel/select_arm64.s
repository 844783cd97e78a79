//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"
#include "list_arm64.h"

//	R1  values    V16  the bound
//
// func selectNEON(values []uint32, bound int32, indexes []uint32, lists *[256][8]byte) int
TEXT ·selectNEON(SB), NOSPLIT, $0-72
	LDP  values_base+0(FP), (R1, R2)
	MOVW bound+24(FP), R0
	VDUP R0, V16.S4
	MOVD indexes_base+32(FP), R3
	MOVD lists+56(FP), R5
	START_LIST

eight:
	FLDPQ.P 32(R1), (F0, F1)
	CMGT_S4(0, 16, 0)
	CMGT_S4(1, 16, 1)
	LIST(eight)
	MOVD    R4, ret+64(FP)
	RET

//	R1  a    R2  its length    R3  b    R4  the elements that are the same    R5  a byte for each that differs
//
// func sameLengthNEON(a, b []uint32) int
TEXT ·sameLengthNEON(SB), NOSPLIT, $0-56
	LDP  a_base+0(FP), (R1, R2)
	MOVD b_base+24(FP), R3
	MOVD ZR, R4

eight:
	FLDPQ.P 32(R1), (F0, F1)
	FLDPQ.P 32(R3), (F2, F3)
	VCMEQ   V2.S4, V0.S4, V0.S4
	VCMEQ   V3.S4, V1.S4, V1.S4
	VUZP1   V1.H8, V0.H8, V0.H8
	NIBBLES(0, 0)
	FMOVD   F0, R5
	MVN     R5, R5
	CBNZ    R5, differ
	ADD     $8, R4
	CMP     R2, R4
	BLO     eight
	B       done

differ:
	RBIT R5, R5
	CLZ  R5, R5
	ADD  R5>>3, R4

done:
	MOVD R4, ret+48(FP)
	RET
