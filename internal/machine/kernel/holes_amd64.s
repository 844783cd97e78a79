//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both write a whole vector with the ends of marks at its start, and move on by those.
//
//	SI  the next ends   CX  their end   DI  marks   AX  those written   R8  lists
#define START \
	MOVQ ends_base+0(FP), SI; \
	MOVQ ends_len+8(FP), CX; \
	LEAQ (SI)(CX*4), CX; \
	MOVQ marks_base+24(FP), DI; \
	XORL AX, AX

#define NEXT(bytes) \
	POPCNTL BX, BX; \
	ADDQ    BX, AX; \
	ADDQ    $bytes, SI; \
	CMPQ    SI, CX; \
	JB      vector; \
	VZEROUPPER

// func keepMarksAVX2(ends, marks []End, lists *[256][8]byte) int
TEXT ·keepMarksAVX2(SB), NOSPLIT, $0-64
	START
	MOVQ lists+48(FP), R8

vector:
	VMOVDQU   (SI), Y0
	VMOVMSKPS Y0, BX
	VPMOVZXBD (R8)(BX*8), Y1
	VPERMD    Y0, Y1, Y0
	VMOVDQU   Y0, (DI)(AX*4)
	NEXT(32)
	MOVQ      AX, ret+56(FP)
	RET

// func keepMarksAVX512(ends, marks []End) int
TEXT ·keepMarksAVX512(SB), NOSPLIT, $0-56
	START
	VPXOR X1, X1, X1

vector:
	VMOVDQU32   (SI), Z0
	VPCMPGTD    Z0, Z1, K1
	VPCOMPRESSD Z0, K1, Z0
	VMOVDQU32   Z0, (DI)(AX*4)
	KMOVW       K1, BX
	NEXT(64)
	MOVQ        AX, ret+48(FP)
	RET

// The holes come as their ends, and are left as their offsets.
//
//	SI  holes   CX  their number   DX  those done   R8  text   DI  fields   AX  the offset   BX  the field
//
// func splitHoles(holes []uint32, text []byte, fields []uint32)
TEXT ·splitHoles(SB), NOSPLIT, $0-72
	MOVQ holes_base+0(FP), SI
	MOVQ holes_len+8(FP), CX
	MOVQ text_base+24(FP), R8
	MOVQ fields_base+48(FP), DI
	XORL DX, DX

hole:
	MOVL  (SI)(DX*4), AX
	RORXL $(const_endOffsetBits+const_fieldHighShift-8), AX, BX
	ANDL  $const_MostDraftBytes, AX
	ANDL  $(const_fieldHighMask<<8), BX
	MOVB  -1(R8)(AX*1), BX
	MOVL  AX, (SI)(DX*4)
	MOVL  BX, (DI)(DX*4)
	INCQ  DX
	CMPQ  DX, CX
	JB    hole
	RET
