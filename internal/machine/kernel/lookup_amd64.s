//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both the index and the keys miss the cache, so each of three loops fetches what the next one reads.
//
// func lookupAVX2(d *Dictionary, text []byte, word []uint64, starts, ends, ids []uint32, s *LookupScratch) int
TEXT ·lookupAVX2(SB), NOSPLIT, $32-144
	MOVQ d+0(FP), AX
	MOVQ Dictionary_Index(AX), R8
	MOVQ (Dictionary_Index+8)(AX), BX
	DECQ BX
	MOVQ BX, 24(SP)
	MOVQ Dictionary_Seed(AX), BX
	MOVQ BX, 0(SP)
	MOVQ (Dictionary_Seed+8)(AX), BX
	MOVQ BX, 8(SP)
	MOVQ $const_hashSpread, BX
	MOVQ BX, 16(SP)
	MOVQ text_base+8(FP), SI
	MOVQ word_base+32(FP), R9
	MOVQ starts_base+56(FP), R11
	MOVQ ends_base+80(FP), R12
	MOVQ ids_base+104(FP), DI
	MOVQ s+128(FP), R14
	LEAQ ·keyShapes(SB), R10
	XORQ R13, R13

place:
	MOVL       (R11)(R13*4), AX
	MOVL       (R12)(R13*4), CX
	SUBL       AX, CX
	MOVL       $(const_SlotText+1), DX
	CMPL       CX, DX
	CMOVLHI    DX, CX
	MOVL       AX, BX
	SHRL       $5, BX
	MOVL       (R9)(BX*4), BX
	BTL        AX, BX
	ADCL       CX, CX
	SHLL       $5, CX
	MOVQ       (SI)(AX*1), DX
	MOVQ       8(SI)(AX*1), AX
	ANDQ       keyShape_keepLow(R10)(CX*1), DX
	ANDQ       keyShape_keepHigh(R10)(CX*1), AX
	ORQ        keyShape_setHigh(R10)(CX*1), AX
	MOVQ       DX, LookupScratch_keys(R14)
	MOVQ       AX, (LookupScratch_keys+8)(R14)
	ADDQ       $16, R14
	XORQ       0(SP), DX
	XORQ       8(SP), AX
	MULXQ      AX, AX, DX
	XORQ       AX, DX
	IMULQ      16(SP), DX
	SHRQ       $32, DX
	ANDL       24(SP), DX
	PREFETCHT0 (R8)(DX*4)
	MOVL       DX, (DI)(R13*4)
	INCQ       R13
	CMPQ       R13, ids_len+112(FP)
	JB         place

	MOVQ d+0(FP), AX
	MOVQ Dictionary_Keys(AX), R10
	XORQ CX, CX

position:
	MOVL       (DI)(CX*4), AX
	MOVL       (R8)(AX*4), AX
	MOVL       AX, (DI)(CX*4)
	ADDL       AX, AX
	PREFETCHT0 (R10)(AX*8)
	INCQ       CX
	CMPQ       CX, R13
	JB         position

	MOVQ s+128(FP), SI
	LEAQ LookupScratch_missed(SI), R9
	XORQ CX, CX
	XORQ DX, DX

compare:
	MOVL      (DI)(CX*4), AX
	LEAL      -1(AX), BX
	MOVL      BX, (DI)(CX*4)
	ADDQ      AX, AX
	VMOVDQU   LookupScratch_keys(SI), X0
	VPCMPEQB  (R10)(AX*8), X0, X0
	VPMOVMSKB X0, AX
	MOVL      CX, (R9)(DX*4)
	CMPL      AX, $0xffff
	ADCQ      $0, DX
	ADDQ      $16, SI
	INCQ      CX
	CMPQ      CX, R13
	JB        compare
	MOVQ      DX, ret+136(FP)
	RET
