//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, width, reg) \
	MOVL  $value, AX; \
	VMOVD AX, reg; \
	width reg, reg

// SPLIT takes the quotients in X1, and leaves in each lane of X0 the quotient below the remainder.
#define SPLIT(multiply, divisor, subtract, shift, bits) \
	multiply divisor, X1, X2; \
	subtract X2, X0, X0; \
	shift    $bits, X0, X0; \
	VPOR     X1, X0, X0

// A decimal is cut in halves, and those into fours, twos and digits, all lanes at once.
// Each division is a multiplication with a reciprocal that is exact for its range.
//
//	SI  values   R8  fields   R9  forms   R10  stencils   DI  the slot   CX  the value's index
//	R11 mostDecimal   R12  the reciprocal of 10^8   R13  the field   R14  its form   X0  the digits
//	X6, X8, X10  the reciprocals of 10000, 100 and 10   X7, X9, X11  those divisors   X12  nines   X13  fifteens   X14  zeros
//
// func stampAVX2(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool
TEXT ·stampAVX2(SB), NOSPLIT, $0-121
	MOVQ  values_base+0(FP), SI
	MOVQ  fields_base+24(FP), R8
	MOVQ  forms_base+48(FP), R9
	MOVQ  stencils_base+72(FP), R10
	MOVQ  slots_base+96(FP), DI
	MOVQ  $const_mostDecimal, R11
	MOVQ  $0xabcc77118461cefd, R12
	SPLAT(0xd1b71759, VPBROADCASTQ, X6)
	SPLAT(10000, VPBROADCASTQ, X7)
	SPLAT(5243, VPBROADCASTW, X8)
	SPLAT(100, VPBROADCASTW, X9)
	SPLAT(6554, VPBROADCASTW, X10)
	SPLAT(10, VPBROADCASTW, X11)
	SPLAT(9, VPBROADCASTB, X12)
	SPLAT(15, VPBROADCASTB, X13)
	VPXOR X14, X14, X14
	XORL  CX, CX
	MOVB  $0, ret+120(FP)

value:
	MOVQ (SI)(CX*8), DX
	MOVL (R8)(CX*4), R13
	LEAQ (R9)(R13*4), R14
	CMPB 2(R14), $0
	JNE  hexadecimal

	CMPQ     DX, R11
	CMOVQHI  R11, DX
	MULXQ    R12, AX, BX
	SHRQ     $26, BX
	IMUL3Q   $100000000, BX, AX
	SUBQ     AX, DX
	VMOVQ    BX, X0
	VPINSRQ  $1, DX, X0, X0
	VPMULUDQ X6, X0, X1
	VPSRLQ   $45, X1, X1
	SPLIT(VPMULUDQ, X7, VPSUBQ, VPSLLQ, 32)
	VPMULHUW X8, X0, X1
	VPSRLW   $3, X1, X1
	SPLIT(VPMULLW, X9, VPSUBW, VPSLLD, 16)
	VPMULHUW X10, X0, X1
	SPLIT(VPMULLW, X11, VPSUBW, VPSLLW, 8)

spelled:
	// BX becomes the count of the digits after the leading zeros.
	VPCMPEQB  X14, X0, X1
	VPMOVMSKB X1, AX
	NOTL      AX
	TZCNTL    AX, AX
	MOVL      $16, BX
	SUBL      AX, BX
	CMPB      BX, 1(R14)
	JA        done

	IMUL3L  $const_StencilsPerField, R13, R13
	ADDL    R13, BX
	SHLQ    $5, BX
	VPSHUFB (R10)(BX*1), X0, X0
	VPADDB  16(R10)(BX*1), X0, X0
	VMOVDQU X0, (DI)
	ADDQ    $16, DI
	INCQ    CX
	CMPQ    CX, values_len+8(FP)
	JB      value
	MOVB    $1, ret+120(FP)

done:
	RET

hexadecimal:
	BSWAPQ       DX
	VMOVQ        DX, X0
	VPSRLW       $4, X0, X1
	VPUNPCKLBW   X0, X1, X0
	VPAND        X13, X0, X0
	VPCMPGTB     X12, X0, X1
	VPBROADCASTB 2(R14), X2
	VPAND        X2, X1, X1
	VPADDB       X1, X0, X0
	JMP          spelled
