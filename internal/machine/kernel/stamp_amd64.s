//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, width, half, reg) \
	MOVQ  $value, AX; \
	VMOVQ AX, half; \
	width half, reg

// BOTH does one step for the two vectors in turn, which lets the processor overlap them.
#define BOTH(op, with, from0, to0, from1, to1) \
	op with, from0, to0; \
	op with, from1, to1

// RAISE takes the quotients of Y0 and Y3 in Y1 and Y2, and moves each above its remainder. That is to add
// it once for the upper half of its lane and take it off once for each of the divisor, so it is one product.
#define RAISE(multiply, factor, add) \
	BOTH(multiply, factor, Y1, Y1, Y2, Y2); \
	add Y1, Y0, Y0; \
	add Y2, Y3, Y3

DATA backwards<>+0(SB)/8, $0x0001020304050607
DATA backwards<>+8(SB)/8, $0x08090a0b0c0d0e0f
GLOBL backwards<>(SB), RODATA|NOPTR, $16

// A first loop leaves in the slots the decimal digits of four values at a time, of which there are at least four.
// It cuts a value in halves as a float, which is exact below 10^15 if a half is added first. It cuts those into fours,
// twos and digits, all lanes at once. Each division is a multiplication with a reciprocal that is exact for its range.
// A second loop puts the digits in their stencils, after it has replaced those of a hexadecimal.
//
//	SI  values   R8  fields   R9  forms   R10  stencils   DI  slots   CX  the value's index   R11  that of the last four
//	Y6, Y8, Y10, Y12  the reciprocals of 10^4, 100, 10 and 10^8   Y7, Y9, Y11  the factors that raise   Y13  10^8
//	Y4  2^52, whose low bits count in ones   Y5  a half less than that
//	R12 10^15   R13  the field   R14  its form   X0  the digits   X12  nines   X13  fifteens   X14  zeros
//
// func stampAVX2(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool
TEXT ·stampAVX2(SB), NOSPLIT, $0-121
	MOVQ  values_base+0(FP), SI
	MOVQ  fields_base+24(FP), R8
	MOVQ  forms_base+48(FP), R9
	MOVQ  stencils_base+72(FP), R10
	MOVQ  slots_base+96(FP), DI
	MOVQ  values_len+8(FP), R11
	SUBQ  $4, R11
	SPLAT(0x4330000000000000, VPBROADCASTQ, X4, Y4)
	SPLAT(0x432fffffffffffff, VPBROADCASTQ, X5, Y5)
	SPLAT(0xd1b71759, VPBROADCASTQ, X6, Y6)
	SPLAT((1<<32-10000), VPBROADCASTQ, X7, Y7)
	SPLAT(5243, VPBROADCASTW, X8, Y8)
	SPLAT((1<<16-100), VPBROADCASTD, X9, Y9)
	SPLAT(6554, VPBROADCASTW, X10, Y10)
	SPLAT((1<<8-10), VPBROADCASTW, X11, Y11)
	SPLAT(0x3e45798ee2308c3a, VPBROADCASTQ, X12, Y12)
	SPLAT(100000000, VPBROADCASTQ, X13, Y13)
	XORL  CX, CX
	VBROADCASTI128 backwards<>(SB), Y14

four:
	// The last round overlaps the one before. The middle two change places, since unpacking keeps to halves of a vector.
	CMPQ        CX, R11
	CMOVQHI     R11, CX
	VPERMQ      $0xd8, (SI)(CX*8), Y3
	VPOR        Y4, Y3, Y1
	VSUBPD      Y5, Y1, Y1
	VMULPD      Y12, Y1, Y1
	VCVTTPD2DQY Y1, X1
	VPMOVZXDQ   X1, Y1
	VPMULUDQ    Y13, Y1, Y2
	VPSUBQ      Y2, Y3, Y3
	VPUNPCKLQDQ Y3, Y1, Y0
	VPUNPCKHQDQ Y3, Y1, Y3
	BOTH(VPMULUDQ, Y6, Y0, Y1, Y3, Y2)
	BOTH(VPSRLQ, $45, Y1, Y1, Y2, Y2)
	RAISE(VPMULUDQ, Y7, VPADDQ)
	BOTH(VPMULHUW, Y8, Y0, Y1, Y3, Y2)
	BOTH(VPSRLW, $3, Y1, Y1, Y2, Y2)
	RAISE(VPMULLD, Y9, VPADDD)
	BOTH(VPMULHUW, Y10, Y0, Y1, Y3, Y2)
	RAISE(VPMULLW, Y11, VPADDW)
	BOTH(VPSHUFB, Y14, Y0, Y0, Y3, Y3)
	LEAQ        (CX)(CX*1), AX
	VMOVDQU     Y0, (DI)(AX*8)
	VMOVDQU     Y3, 32(DI)(AX*8)
	ADDQ        $4, CX
	CMPQ        CX, values_len+8(FP)
	JB          four

	VZEROUPPER
	SPLAT(9, VPBROADCASTB, X12, X12)
	SPLAT(15, VPBROADCASTB, X13, X13)
	VPXOR X14, X14, X14
	MOVQ  $1000000000000000, R12
	XORL  CX, CX
	MOVB  $0, ret+120(FP)

value:
	MOVL    (R8)(CX*4), R13
	MOVL    (R9)(R13*4), R14
	TESTL   $0xff0000, R14
	JNE     hexadecimal
	CMPQ    (SI)(CX*8), R12
	JAE     done
	VMOVDQU (DI), X0

spelled:
	// BX becomes the count of the digits after the leading zeros.
	VPCMPGTB  X14, X0, X1
	VPMOVMSKB X1, AX
	TZCNTW    AX, AX
	MOVL      $16, BX
	SUBL      AX, BX
	SHRL      $8, R14
	CMPB      BX, R14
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
	MOVQ         (SI)(CX*8), DX
	BSWAPQ       DX
	VMOVQ        DX, X0
	VPSRLW       $4, X0, X1
	VPUNPCKLBW   X0, X1, X0
	VPAND        X13, X0, X0
	VPCMPGTB     X12, X0, X1
	VPBROADCASTB 2(R9)(R13*4), X2
	VPAND        X2, X1, X1
	VPADDB       X1, X0, X0
	JMP          spelled
