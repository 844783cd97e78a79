//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both the index and the keys miss the cache, so the batch goes through three
// loops, each of which fetches what the next one reads. Between them, ids holds
// first each token's place in the index and then the position found there.
//
//	SI   the text, later the next key     DI   ids
//	R8   the index                        R9   Opens, later the missed list
//	R10  keyShapes, later the keys        R15  Closes
//	R11  starts      R12  ends            R13  the token, later their number
//	R14  the next key to make             0(SP), 8(SP)  the seeds
//	16(SP)  hashSpread                    24(SP)  the index's mask
//
// func lookupAVX2(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) int
TEXT ·lookupAVX2(SB), NOSPLIT, $32-64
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
	LEAQ ·keyShapes(SB), R10
	MOVQ t+8(FP), AX
	MOVQ first+16(FP), BX
	MOVQ Tokens_Text(AX), SI
	MOVQ Tokens_Opens(AX), R9
	MOVQ Tokens_Closes(AX), R15
	MOVQ Tokens_Starts(AX), R11
	LEAQ (R11)(BX*4), R11
	MOVQ Tokens_Ends(AX), R12
	LEAQ (R12)(BX*4), R12
	MOVQ ids_base+24(FP), DI
	MOVQ s+48(FP), R14
	XORQ R13, R13

place:
	// CX becomes the index of the shape: the length, and the two flags shifted in as carries.
	MOVL       (R11)(R13*4), AX
	MOVL       (R12)(R13*4), DX
	MOVL       DX, CX
	SUBL       AX, CX
	MOVL       $(const_SlotText+1), BX
	CMPL       CX, BX
	CMOVLHI    BX, CX
	MOVL       AX, BX
	SHRL       $5, BX
	MOVL       (R9)(BX*4), BX
	BTL        AX, BX
	ADCL       CX, CX
	MOVL       DX, BX
	SHRL       $5, BX
	MOVL       (R15)(BX*4), BX
	BTL        DX, BX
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

	// The hash, as in Dictionary.Hash.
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
	CMPQ       R13, ids_len+32(FP)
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

	MOVQ s+48(FP), SI
	LEAQ LookupScratch_missed(SI), R9
	XORQ CX, CX
	XORQ DX, DX

compare:
	// CX counts tokens and DX misses. Every token is listed, and a difference from its key keeps it there.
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
	MOVQ      DX, ret+56(FP)
	RET
