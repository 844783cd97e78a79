//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func joinAVX2(o Offers, shift uint64, block, offers []uint32, steps *joinSteps) int
TEXT ·joinAVX2(SB), NOSPLIT, $0-96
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

	XORQ     DX, DX
	XORQ     R10, R10 // the new length
	XORQ     R11, R11 // the last step's carry
	MOVQ     steps+80(FP), R8
	LEAQ     -8(CX), R12
	VPCMPEQD Y4, Y4, Y4
	VPSRLD   $(32-const_SymbolBits), Y4, Y5
	VPSRLD   $31, Y4, Y6
	JMP      more

eight:
	VMOVDQU   (DI)(DX*4), Y0
	VPANDN    4(DI)(DX*4), Y5, Y1
	VPMAXUD   Y6, Y1, Y1
	VPCMPGTD  Y0, Y1, Y1 // the next pair's offer is better, or this one has none
	VPAND     Y5, Y0, Y0
	VBLENDVPS Y1, (SI)(DX*4), Y0, Y0
	VMOVMSKPS Y1, AX
	ADDL      R11, AX
	SHLL      $4, AX
	VPMOVZXBD joinStep_order(R8)(AX*1), Y1
	VPERMD    Y0, Y1, Y0
	VMOVDQU   Y0, (SI)(R10*4)
	ADDL      joinStep_kept(R8)(AX*1), R10
	MOVL      joinStep_carry(R8)(AX*1), R11
	ADDQ      $8, DX

more:
	CMPQ DX, R12
	JL   eight
	VZEROUPPER
	NEGQ R11
	SARQ $63, R11 // all ones after a taken pair
	MOVL $1, R12
	MOVL (DI)(DX*4), AX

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
	MOVQ R10, ret+88(FP)
	RET
