//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is joinPortable in three loops. The first looks up every pair's offer. The second joins eight
// symbols at a time: a comparison tells which could start a pair, and a table of joinSteps tells which
// then stay. The third joins the last few, one at a time. The block shrinks in place, since no more is written than was read.
//
//	Throughout             In the first loop      In the others
//	SI  block              R8   the buckets       R8   the joinSteps
//	DI  offers             R9   shift             R10  the new length
//	DX  the symbol         R10  pairFactor        R11  whether the pair before swallows this symbol
//	CX  the last symbol    R11  the offer         Y5   symbolMask, in every lane
//	                                              Y6   1, in every lane
//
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
	IMULQ   R10, AX // the hash
	SHRXQ   R9, AX, BX // the bucket
	SHRQ    $const_tagShift, AX // the tag
	ADDQ    BX, BX // two entries to a bucket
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
	XORQ     R10, R10
	XORQ     R11, R11 // here it is 0 or afterPair
	MOVQ     steps+80(FP), R8
	LEAQ     -8(CX), R12 // the bound on steps of eight
	VPCMPEQD Y4, Y4, Y4
	VPSRLD   $(32-const_SymbolBits), Y4, Y5
	VPSRLD   $31, Y4, Y6
	JMP      more

eight:
	VMOVDQU   (DI)(DX*4), Y0
	VPANDN    4(DI)(DX*4), Y5, Y1
	VPMAXUD   Y6, Y1, Y1 // the bar: the next pair's score
	VPCMPGTD  Y0, Y1, Y1 // the lanes that fall short of it
	VPAND     Y5, Y0, Y0
	VBLENDVPS Y1, (SI)(DX*4), Y0, Y0 // those keep their symbol, and the others get their pair's
	VMOVMSKPS Y1, AX
	ADDL      R11, AX
	SHLL      $4, AX // a joinStep is 16 bytes
	VPMOVZXBD joinStep_order(R8)(AX*1), Y1
	VPERMD    Y0, Y1, Y0 // closes up the lanes that stay
	VMOVDQU   Y0, (SI)(R10*4)
	ADDL      joinStep_kept(R8)(AX*1), R10
	MOVL      joinStep_carry(R8)(AX*1), R11
	ADDQ      $8, DX

more:
	CMPQ DX, R12
	JL   eight
	VZEROUPPER
	NEGQ R11
	SARQ $63, R11 // from here on it is 0 or all ones
	MOVL $1, R12
	MOVL (DI)(DX*4), AX // this pair's offer

symbol:
	MOVL    4(DI)(DX*4), R9 // the next one's
	MOVL    R9, BX
	ANDL    $~const_symbolMask, BX
	CMOVLEQ R12, BX // the bar
	DECL    BX
	SUBL    AX, BX
	SBBQ    BX, BX // all ones if the offer reaches it
	ANDL    $const_symbolMask, AX
	ANDNQ   BX, R11, BX // all ones if the pair is taken
	CMOVLEQ (SI)(DX*4), AX
	MOVL    AX, (SI)(R10*4)
	LEAQ    1(R10)(R11*1), R10 // moves on unless swallowed
	MOVQ    BX, R11
	MOVL    R9, AX
	INCQ    DX
	CMPQ    DX, CX
	JB      symbol

	// The last symbol starts no pair.
	MOVL (SI)(CX*4), AX
	MOVL AX, (SI)(R10*4)
	LEAQ 1(R10)(R11*1), R10
	MOVQ R10, ret+88(FP)
	RET
