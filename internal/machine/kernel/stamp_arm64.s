//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// A decimal is cut in halves, and those into fours, twos and digits, all lanes at once.
// Each division is a multiplication with a reciprocal that is exact for its range.
//
//	R1  values    R2  those that are left    R3  fields    R4  forms    R5  stencils    R6  the slot
//	R7  mostDecimal    R8  the reciprocal of 10^8    R9  10^8    R10  the value    R11  its field    R12  its form    R15  16
//	V16, V18, V20  the reciprocals of 10000, 100 and 10    V17, V19, V21  those divisors    V22  nines    V23  fifteens
//
// func stampNEON(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool
TEXT ·stampNEON(SB), NOSPLIT, $0-121
	LDP   values_base+0(FP), (R1, R2)
	MOVD  fields_base+24(FP), R3
	MOVD  forms_base+48(FP), R4
	MOVD  stencils_base+72(FP), R5
	MOVD  slots_base+96(FP), R6
	MOVD  $const_mostDecimal, R7
	MOVD  $0xabcc77118461cefd, R8
	MOVD  $100000000, R9
	MOVD  $16, R15
	SPLAT(109951163, V16.S4)
	SPLAT(10000, V17.S4)
	SPLAT(10486<<11, V18.S4)
	SPLAT(100, V19.S4)
	SPLAT(3277, V20.H8)
	SPLAT(10, V21.H8)
	VMOVI $9, V22.B16
	VMOVI $15, V23.B16

value:
	MOVD.P  8(R1), R10
	MOVWU.P 4(R3), R11
	MOVWU   (R4)(R11<<2), R12
	UBFX    $16, R12, $8, R13
	CBNZ    R13, hexadecimal

	CMP   R7, R10
	CSEL  HI, R7, R10, R10
	UMULH R8, R10, R13
	LSR   $26, R13
	MSUBW R9, R10, R13, R10
	ORR   R10<<32, R13
	FMOVD R13, F0
	SQDMULH_S4(16, 0, 1)
	VUSHR $9, V1.S4, V1.S4
	MLS_S4(17, 1, 0)
	VZIP1 V0.S4, V1.S4, V1.S4
	SQDMULH_S4(18, 1, 2)
	MLS_S4(19, 2, 1)
	VSLI  $16, V1.S4, V2.S4
	SQDMULH_H8(20, 2, 0)
	MLS_H8(21, 0, 2)
	VSLI  $8, V2.H8, V0.H8

spelled:
	// V0 has the digits. R13 becomes the count of those after the leading zeros.
	VCMTST V0.B16, V0.B16, V1.B16
	NIBBLES(1, 1)
	FMOVD  F1, R13
	RBIT   R13, R13
	CLZ    R13, R13
	SUB    R13>>2, R15, R13
	UBFX   $8, R12, $8, R12
	CMP    R12, R13
	BHI    done

	ADD     R11<<4, R13 // StencilsPerField
	ADD     R13<<5, R5, R13
	FLDPQ   (R13), (F1, F2)
	VTBL    V1.B16, [V0.B16], V0.B16
	VADD    V2.B16, V0.B16, V0.B16
	FMOVQ.P F0, 16(R6)
	SUB     $1, R2
	CBNZ    R2, value

done:
	CMP  $0, R2
	CSET EQ, R0
	MOVB R0, ret+120(FP)
	RET

hexadecimal:
	REV   R10, R10
	FMOVD R10, F0
	VUSHR $4, V0.B16, V1.B16
	VAND  V23.B16, V0.B16, V0.B16
	VZIP1 V0.B16, V1.B16, V0.B16
	CMHI_B16(22, 0, 1)
	VDUP  R13, V2.B16
	VAND  V2.B16, V1.B16, V1.B16
	VADD  V1.B16, V0.B16, V0.B16
	B     spelled
