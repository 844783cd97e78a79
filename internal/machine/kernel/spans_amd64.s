//go:build !purego

#include "textflag.h"

// An entry's parts are fetched this many bytes of entries ahead, and its span twice as far.
#define AHEAD 48

// Sixteen parts are moved whatever the span's length, which is nearly always enough.
//
//	SI  entries   CX  their end   R8  spans   R9  parts   DI  out   R10  its limit
//	AX  a span's first part   BX  its length   DX  parts moved   R11  the last entry that fetches
//
// func gatherAVX2(entries []uint32, spans []Span, parts, out []uint32, limit int) int
TEXT ·gatherAVX2(SB), NOSPLIT, $0-112
	MOVQ entries_base+0(FP), SI
	MOVQ entries_len+8(FP), CX
	LEAQ (SI)(CX*4), CX
	LEAQ -(2*AHEAD)(CX), R11
	MOVQ spans_base+24(FP), R8
	MOVQ parts_base+48(FP), R9
	MOVQ out_base+72(FP), DI
	MOVQ limit+96(FP), R10
	LEAQ (DI)(R10*4), R10

entry:
	CMPQ       SI, R11
	JAE        move
	MOVL       (2*AHEAD)(SI), AX
	PREFETCHT0 (R8)(AX*4)
	MOVL       AHEAD(SI), AX
	MOVL       (R8)(AX*4), AX
	SHRL       $8, AX
	PREFETCHT0 (R9)(AX*4)

move:
	MOVL    (SI), AX
	MOVL    (R8)(AX*4), AX
	MOVBLZX AX, BX
	SHRL    $8, AX
	LEAQ    (R9)(AX*4), AX
	XORL    DX, DX

sixteen:
	VMOVDQU (AX)(DX*4), Y0
	VMOVDQU 32(AX)(DX*4), Y1
	VMOVDQU Y0, (DI)(DX*4)
	VMOVDQU Y1, 32(DI)(DX*4)
	ADDL    $16, DX
	CMPL    DX, BX
	JB      sixteen
	LEAQ    (DI)(BX*4), DI
	ADDQ    $4, SI
	CMPQ    DI, R10
	JA      done
	CMPQ    SI, CX
	JB      entry

done:
	SUBQ out_base+72(FP), DI
	SHRQ $2, DI
	MOVQ DI, ret+104(FP)
	VZEROUPPER
	RET
