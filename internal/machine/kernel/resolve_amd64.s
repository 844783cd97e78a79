//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// MOVE moves CX elements to the output, sixteen at a time whatever their number, so that most take one round.
#define MOVE(label, from) \
	XORL    DX, DX; \
label: \
	VMOVDQU (from)(DX*4), Y0; \
	VMOVDQU 32(from)(DX*4), Y1; \
	VMOVDQU Y0, (DI)(DX*4); \
	VMOVDQU Y1, 32(DI)(DX*4); \
	ADDL    $16, DX; \
	CMPL    DX, CX; \
	JB      label

//	SI  the next mark    R10 the end of the marks    R8  the next copy    R12 its distance    R14 its length
//	R9  parts            R15 the first part that is not taken yet         BX  what is repeated
//	DI  the output       R11, R13  its start and its limit
//
// func resolveAVX2(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool)
TEXT ·resolveAVX2(SB), NOSPLIT, $0-113
	MOVQ tokens_base+0(FP), R11
	MOVQ tokens_len+8(FP), AX
	LEAQ (R11)(AX*4), DI
	MOVQ limit+24(FP), AX
	LEAQ (R11)(AX*4), R13
	MOVQ parts_base+32(FP), R9
	MOVQ marks_base+56(FP), SI
	MOVQ marks_len+64(FP), AX
	LEAQ (SI)(AX*4), R10
	MOVQ copies_base+80(FP), R8
	XORL R15, R15
	MOVB $0, ok+112(FP)

copy:
	// CX becomes the number of parts before the mark, and DX where the copy starts.
	MOVL Copy_Distance(R8), R12
	MOVL Copy_Length(R8), R14
	MOVL (SI), CX
	SUBL R15, CX
	LEAQ (DI)(CX*4), DX
	MOVQ R12, AX
	NEGQ AX
	LEAQ (DX)(AX*4), BX
	CMPQ BX, R11
	JLT  done
	LEAQ (DX)(R14*4), DX
	CMPQ DX, R13
	JA   done

	LEAQ (R9)(R15*4), AX
	MOVE(literals, AX)
	LEAQ (DI)(CX*4), DI
	LEAL 1(R15)(CX*1), R15

	// A round may not need elements that it writes itself.
	MOVL    R14, CX
	MOVL    $16, DX
	CMPL    CX, DX
	CMOVLCS CX, DX
	CMPL    R12, DX
	JB      overlapping
	MOVE(repeated, BX)

copied:
	LEAQ (DI)(CX*4), DI
	ADDQ $Copy__size, R8
	ADDQ $4, SI
	CMPQ SI, R10
	JB   copy
	MOVB $1, ok+112(FP)

done:
	SUBQ R11, DI
	SHRQ $2, DI
	MOVQ DI, n+104(FP)
	VZEROUPPER
	RET

overlapping:
	XORL DX, DX

one:
	MOVL (BX)(DX*4), AX
	MOVL AX, (DI)(DX*4)
	INCL DX
	CMPL DX, CX
	JB   one
	JMP  copied
