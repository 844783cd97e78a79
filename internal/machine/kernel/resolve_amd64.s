//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "copies_amd64.h"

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

// Reading the next copy waits only for the side stream, and so overlaps the moves of this one.
//
//	DI  the output    R15  the first part that is not taken yet    BX  what is repeated
//	0(SP)  the end of the marks    8(SP), 16(SP)  the start and the limit of the output    24(SP)  the copy's length
//
// func resolveAVX2(r *CopyReader, c *CopyCode, tokens []uint32, limit int, parts, marks []uint32) (n int, ok bool)
TEXT ·resolveAVX2(SB), NOSPLIT, $32-105
	MOVQ r+0(FP), AX
	START_COPIES
	MOVQ c+8(FP), R8
	MOVQ tokens_base+16(FP), DI
	MOVQ DI, 8(SP)
	MOVQ limit+40(FP), BX
	LEAQ (DI)(BX*4), BX
	MOVQ BX, 16(SP)
	MOVQ tokens_len+24(FP), BX
	LEAQ (DI)(BX*4), DI
	MOVQ parts_base+48(FP), R9
	MOVQ marks_base+72(FP), SI
	MOVQ marks_len+80(FP), AX
	LEAQ (SI)(AX*4), AX
	MOVQ AX, 0(SP)
	XORL R15, R15
	MOVB $0, ok+104(FP)

copy:
	READ_LENGTH(24(SP))
	READ_DISTANCE
	REMEMBER

	// CX becomes the number of parts before the mark, and DX where the copy starts.
	MOVL (SI), CX
	SUBL R15, CX
	LEAQ (DI)(CX*4), DX
	SHLQ $2, AX
	MOVQ DX, BX
	SUBQ AX, BX
	CMPQ BX, 8(SP)
	JLT  done
	MOVL 24(SP), AX
	LEAQ (DX)(AX*4), DX
	CMPQ DX, 16(SP)
	JA   done

	LEAQ (R9)(R15*4), AX
	MOVE(literals, AX)
	LEAQ (DI)(CX*4), DI
	LEAL 1(R15)(CX*1), R15

	// A round may not need elements that it writes itself.
	MOVL    24(SP), CX
	MOVL    $16, DX
	CMPL    CX, DX
	CMOVLCS CX, DX
	CMPL    R12, DX
	JB      overlapping
	MOVE(repeated, BX)

copied:
	LEAQ (DI)(CX*4), DI
	ADDQ $4, SI
	CMPQ SI, 0(SP)
	JB   copy
	MOVB $1, ok+104(FP)

done:
	MOVQ r+0(FP), AX
	END_COPIES
	SUBQ 8(SP), DI
	SHRQ $2, DI
	MOVQ DI, n+96(FP)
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
