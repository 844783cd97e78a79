//go:build !purego

#include "textflag.h"

// Eight indexes are written for every eight values, and the output moves on by those that count.
//
//	SI  values   CX  their number   DX  those done   DI  indexes   AX  those written   R8  lists
//	Y0  the bound   Y1  DX in every lane   Y2  eights
//
// func selectAVX2(values []uint32, bound int32, indexes []uint32, lists *[256][8]byte) int
TEXT ·selectAVX2(SB), NOSPLIT, $0-72
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), CX
	MOVL         bound+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVQ         indexes_base+32(FP), DI
	MOVQ         lists+56(FP), R8
	MOVL         $8, AX
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
	VPXOR        Y1, Y1, Y1
	XORQ         AX, AX
	XORQ         DX, DX

eight:
	VPCMPGTD  (SI)(DX*4), Y0, Y3
	VMOVMSKPS Y3, BX
	VPMOVZXBD (R8)(BX*8), Y3
	VPADDD    Y1, Y3, Y3
	VMOVDQU   Y3, (DI)(AX*4)
	POPCNTL   BX, BX
	ADDQ      BX, AX
	VPADDD    Y2, Y1, Y1
	ADDQ      $8, DX
	CMPQ      DX, CX
	JB        eight
	MOVQ      AX, ret+64(FP)
	VZEROUPPER
	RET

//	SI  a   DI  b   CX  their length   AX  the elements that are the same
//
// func sameLengthAVX2(a, b []uint32) int
TEXT ·sameLengthAVX2(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	XORQ AX, AX

eight:
	VMOVDQU   (SI)(AX*4), Y0
	VPCMPEQD  (DI)(AX*4), Y0, Y0
	VMOVMSKPS Y0, BX
	INCB      BX
	JNZ       differ
	ADDQ      $8, AX
	CMPQ      AX, CX
	JB        eight
	JMP       done

differ:
	TZCNTL BX, BX
	ADDQ   BX, AX

done:
	MOVQ AX, ret+48(FP)
	VZEROUPPER
	RET
