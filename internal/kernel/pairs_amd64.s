//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func joinBMI(o Offers, shift uint64, block, offers []uint32) int
TEXT ·joinBMI(SB), NOSPLIT, $0-88
	MOVQ o_base+0(FP), R8
	MOVQ shift+24(FP), R9
	MOVQ block_base+32(FP), SI
	MOVQ block_len+40(FP), CX
	DECQ CX
	MOVQ offers_base+56(FP), DI
	MOVQ $const_pairFactor, R10
	XORQ DX, DX

pair:
	MOVL    (SI)(DX*4), AX
	MOVL    4(SI)(DX*4), BX
	SHLQ    $const_SymbolBits, AX
	ADDQ    BX, AX
	IMULQ   R10, AX
	SHRXQ   R9, AX, BX
	SHRQ    $const_tagShift, AX
	ADDQ    BX, BX
	XORL    R11, R11
	CMPL    AX, 12(R8)(BX*8)
	CMOVLEQ 8(R8)(BX*8), R11
	CMPL    AX, 4(R8)(BX*8)
	CMOVLEQ (R8)(BX*8), R11
	MOVL    R11, (DI)(DX*4)
	INCQ    DX
	CMPQ    DX, CX
	JB      pair
	MOVL    $0, (DI)(CX*4)

	XORQ DX, DX
	XORQ R10, R10      // the new length
	XORQ R11, R11      // all ones after a taken pair
	MOVL $1, R12
	MOVL (DI), AX

symbol:
	MOVL    4(DI)(DX*4), R9
	MOVL    R9, BX
	ANDL    $~const_symbolMask, BX
	CMOVLEQ R12, BX
	DECL    BX
	SUBL    AX, BX
	SBBQ    BX, BX
	ANDL    $const_symbolMask, AX
	ANDNQ   BX, R11, BX
	CMOVLEQ (SI)(DX*4), AX
	MOVL    AX, (SI)(R10*4)
	LEAQ    1(R10)(R11*1), R10
	MOVQ    BX, R11
	MOVL    R9, AX
	INCQ    DX
	CMPQ    DX, CX
	JB      symbol

	MOVL (SI)(CX*4), AX
	MOVL AX, (SI)(R10*4)
	LEAQ 1(R10)(R11*1), R10
	MOVQ R10, ret+80(FP)
	RET
