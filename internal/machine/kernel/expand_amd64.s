//go:build !purego

#include "textflag.h"

// The slots of rare entries miss the cache, so each is fetched this many bytes of ranks ahead.
#define AHEAD 192

// func expandAVX2(ranks []uint32, slots []Slot, long, out []byte, limit int) int
TEXT ·expandAVX2(SB), NOSPLIT, $0-112
	MOVQ ranks_base+0(FP), SI
	MOVQ ranks_len+8(FP), CX
	LEAQ (SI)(CX*4), CX
	LEAQ -AHEAD(CX), R12
	MOVQ slots_base+24(FP), R9
	MOVQ long_base+48(FP), R10
	MOVQ out_base+72(FP), DI
	MOVQ limit+96(FP), R11
	ADDQ DI, R11
	XORL R8, R8              // bit 7: the entry before ends spaced

fetch:
	MOVL       (SI), AX
	CMPQ       SI, R12
	JAE        entry
	MOVL       AHEAD(SI), BX
	ADDL       BX, BX
	PREFETCHT0 (R9)(BX*8)

entry:
	ADDL    AX, AX
	MOVBLZX 15(R9)(AX*8), BX
	MOVB    $0x20, (DI)
	ANDL    BX, R8
	SHRL    $7, R8
	ADDQ    R8, DI
	LEAL    (BX)(BX*1), R8
	ANDL    $15, BX
	JZ      long
	VMOVDQU (R9)(AX*8), X0
	VMOVDQU X0, (DI)

written:
	ADDQ BX, DI
	ADDQ $4, SI
	CMPQ DI, R11
	JA   done
	CMPQ SI, CX
	JB   fetch

done:
	SUBQ out_base+72(FP), DI
	MOVQ DI, ret+104(FP)
	VZEROUPPER
	RET

long:
	MOVBLZX 4(R9)(AX*8), BX
	MOVL    (R9)(AX*8), AX
	ADDQ    R10, AX
	XORL    DX, DX

copy:
	VMOVDQU (AX)(DX*1), Y0
	VMOVDQU Y0, (DI)(DX*1)
	ADDL    $32, DX
	CMPL    DX, BX
	JB      copy
	JMP     written
