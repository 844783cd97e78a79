//go:build !purego

#include "textflag.h"

// A first loop puts each entry's span in its place and fetches both ends of eight parts, so that the cache misses overlap.
// Then eight parts are moved whatever the span's length, which is nearly always enough.
//
//	SI  entries   CX  their end   R8  spans   R9  parts   DI  out   R10  its limit
//	AX  a span's first part   BX  its length   DX  the first loop's entry, then parts moved
//
// func gatherAVX2(entries []uint32, spans []Span, parts, out []uint32, limit int) int
TEXT ·gatherAVX2(SB), NOSPLIT, $0-112
	MOVQ entries_base+0(FP), SI
	MOVQ entries_len+8(FP), CX
	LEAQ (SI)(CX*4), CX
	MOVQ spans_base+24(FP), R8
	MOVQ parts_base+48(FP), R9
	MOVQ out_base+72(FP), DI
	MOVQ limit+96(FP), R10
	LEAQ (DI)(R10*4), R10

	MOVQ SI, DX

span:
	MOVL       (DX), AX
	MOVL       (R8)(AX*4), AX
	MOVL       AX, (DX)
	SHRL       $8, AX
	PREFETCHT0 (R9)(AX*4)
	PREFETCHT0 31(R9)(AX*4)
	ADDQ       $4, DX
	CMPQ       DX, CX
	JB         span

entry:
	MOVL    (SI), AX
	MOVBLZX AX, BX
	SHRL    $8, AX
	LEAQ    (R9)(AX*4), AX
	XORL    DX, DX

eight:
	VMOVDQU (AX)(DX*4), Y0
	VMOVDQU Y0, (DI)(DX*4)
	ADDL    $8, DX
	CMPL    DX, BX
	JB      eight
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
