//go:build !purego

#include "go_asm.h"
#include "textflag.h"

//	SI  the stamp   CX  those left   R8  stencils   AX  the offset of one   DI  the slot
//
// func stampAVX2(stamps []Stamp, stencils []Stencil, slots []Slot)
TEXT ·stampAVX2(SB), NOSPLIT, $0-72
	MOVQ stamps_base+0(FP), SI
	MOVQ stamps_len+8(FP), CX
	MOVQ stencils_base+24(FP), R8
	MOVQ slots_base+48(FP), DI

stamp:
	MOVL    Stamp_Stencil(SI), AX
	SHLQ    $5, AX
	VMOVDQU Stamp_Digits(SI), X0
	VPSHUFB (R8)(AX*1), X0, X0
	VPADDB  16(R8)(AX*1), X0, X0
	VMOVDQU X0, (DI)
	ADDQ    $Stamp__size, SI
	ADDQ    $16, DI
	DECQ    CX
	JNZ     stamp
	RET
