//go:build !purego

#include "textflag.h"

// A byte is in the range if clamping it to the range leaves it as it is.
//
//	SI  the next 32 bytes of text     Y1  low, in every byte
//	DI  their 32 bits of the mask     Y2  high, in every byte
//	CX  the steps that are left
//
// func inRangeAVX2(text []byte, low, high uint64, mask []uint64)
TEXT ·inRangeAVX2(SB), NOSPLIT, $0-64
	MOVQ         text_base+0(FP), SI
	MOVQ         mask_base+40(FP), DI
	MOVQ         mask_len+48(FP), CX
	ADDQ         CX, CX
	VMOVQ        low+24(FP), X1
	VMOVQ        high+32(FP), X2
	VPBROADCASTB X1, Y1
	VPBROADCASTB X2, Y2

step:
	VMOVDQU   (SI), Y0
	VPMAXUB   Y1, Y0, Y3
	VPMINUB   Y2, Y3, Y3
	VPCMPEQB  Y0, Y3, Y3
	VPMOVMSKB Y3, AX
	MOVL      AX, (DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       step
	VZEROUPPER
	RET
