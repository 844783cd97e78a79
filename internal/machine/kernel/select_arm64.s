//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// Eight indexes are written for every eight values, and the output moves on by those that count.
// One sum over the lanes gives both: their mask in its low byte, and their number above it.
//
//	R1  values    R2  those that are left    R3  indexes    R4  the next one    R5  lists
//	V16  the bound    V17  what each lane adds to the sum    V18  the first value's index, in every lane    V19  eights
//
// func selectNEON(values []uint32, bound int32, indexes []uint32, lists *[256][8]byte) int
TEXT ·selectNEON(SB), NOSPLIT, $0-72
	LDP   values_base+0(FP), (R1, R2)
	MOVW  bound+24(FP), R0
	VDUP  R0, V16.S4
	MOVD  indexes_base+32(FP), R3
	MOVD  R3, R4
	MOVD  lists+56(FP), R5
	VMOVQ $0x0108010401020101, $0x0180014001200110, V17
	VMOVI $0, V18.B16
	SPLAT(8, V19.S4)

eight:
	FLDPQ.P 32(R1), (F0, F1)
	CMGT_S4(0, 16, 0)
	CMGT_S4(1, 16, 1)
	VUZP1   V1.H8, V0.H8, V0.H8
	VAND    V17.B16, V0.B16, V0.B16
	VADDV   V0.H8, V0
	FMOVS   F0, R6
	AND     $255, R6, R7
	FMOVD   (R5)(R7<<3), F0
	VUXTL   V0.B8, V0.H8
	VUADDW2 V0.H8, V18.S4, V1.S4
	VUADDW  V0.H4, V18.S4, V0.S4
	FSTPQ   (F0, F1), (R4)
	LSR     $8, R6
	ADD     R6<<2, R4
	VADD    V19.S4, V18.S4, V18.S4
	SUBS    $8, R2
	BNE     eight
	SUB     R3, R4
	LSR     $2, R4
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
