//go:build !purego

#include "textflag.h"

//	SI  the draft    R8  the offset that it is read up to    R9  the next hole    R10  the end of the holes
//	R11 the next slot    DI  out    BX  the text before the hole    CX  its size    DX  the bytes of it that are moved
//
// func spliceAVX2(out, draft []byte, from int, holes []uint32, slots []Slot) int
TEXT ·spliceAVX2(SB), NOSPLIT, $0-112
	MOVQ out_base+0(FP), DI
	MOVQ draft_base+24(FP), SI
	MOVQ from+48(FP), R8
	MOVQ holes_base+56(FP), R9
	MOVQ holes_len+64(FP), AX
	LEAQ (R9)(AX*4), R10
	MOVQ slots_base+80(FP), R11

hole:
	LEAQ    (SI)(R8*1), BX
	MOVL    (R9), CX
	SUBL    R8, CX
	ADDL    CX, R8
	VMOVDQU (BX), Y0
	VMOVDQU Y0, (DI)
	CMPL    CX, $33
	JA      long

moved:
	VMOVDQU (R11), X0
	VMOVDQU X0, -1(DI)(CX*1)
	MOVBLZX 15(R11), AX
	ANDL    $15, AX
	LEAL    -1(AX)(CX*1), AX
	ADDQ    AX, DI
	ADDQ    $16, R11
	ADDQ    $4, R9
	CMPQ    R9, R10
	JB      hole

	SUBQ out_base+0(FP), DI
	MOVQ DI, ret+104(FP)
	VZEROUPPER
	RET

long:
	MOVL $32, DX

round:
	VMOVDQU (BX)(DX*1), Y0
	VMOVDQU 32(BX)(DX*1), Y1
	VMOVDQU 64(BX)(DX*1), Y2
	VMOVDQU 96(BX)(DX*1), Y3
	VMOVDQU Y0, (DI)(DX*1)
	VMOVDQU Y1, 32(DI)(DX*1)
	VMOVDQU Y2, 64(DI)(DX*1)
	VMOVDQU Y3, 96(DI)(DX*1)
	ADDL    $128, DX
	CMPL    DX, CX
	JB      round
	JMP     moved
