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

// Each copy is read with the same instructions, since its kind cannot be predicted. Reading
// the next waits only for the side stream, and so overlaps the moves of this one.
//
//	SI  the next mark    DI  the output       R8  the code     R9  parts     R10  the side stream
//	R11 the place in it  R12, R13, R14  the remembered distances    R15  the first part that is not taken yet
//	BX  the CopyMark, then what is repeated   AX  the window, then the distance
//	0(SP)  the end of the marks    8(SP), 16(SP)  the start and the limit of the output    24(SP)  the copy's length
//
// func resolveAVX2(r *Resolver, c *CopyCode, parts, marks []uint32) bool
TEXT ·resolveAVX2(SB), NOSPLIT, $32-65
	MOVQ r+0(FP), AX
	MOVQ Resolver_Side(AX), R10
	MOVQ Resolver_Place(AX), R11
	MOVL Resolver_Last(AX), R12
	MOVL (Resolver_Last+4)(AX), R13
	MOVL (Resolver_Last+8)(AX), R14
	MOVQ Resolver_Out(AX), DI
	MOVQ DI, 8(SP)
	MOVQ Resolver_Limit(AX), BX
	LEAQ (DI)(BX*4), BX
	MOVQ BX, 16(SP)
	MOVQ (Resolver_Out+8)(AX), BX
	LEAQ (DI)(BX*4), DI
	MOVQ c+8(FP), R8
	MOVQ parts_base+16(FP), R9
	MOVQ marks_base+40(FP), SI
	MOVQ marks_len+48(FP), AX
	LEAQ (SI)(AX*4), AX
	MOVQ AX, 0(SP)
	XORL R15, R15
	MOVB $0, ret+64(FP)

copy:
	MOVL    (SI), CX
	MOVBLZX (R9)(CX*4), BX
	SHLL    $4, BX
	ADDQ    R8, BX

	MOVQ  R11, AX
	SHRQ  $3, AX
	MOVL  R11, CX
	ANDL  $7, CX
	SHRXQ CX, (R10)(AX*1), AX
	MOVL  CopyMark_ExtraBits(BX), CX
	ADDQ  CX, R11
	BZHIL CX, AX, DX
	ADDL  CopyMark_Least(BX), DX
	MOVQ  DX, 24(SP)
	SHRXQ CX, AX, AX

	// DX becomes the FoundDistance.
	MOVL    AX, DX
	ANDL    $(1<<const_DistanceBits-1), DX
	ADDL    CopyMark_Table(BX), DX
	MOVWLZX CopyCode_Found(R8)(DX*2), DX
	MOVL    DX, CX
	ANDL    $31, CX
	ADDQ    CX, R11
	BZHIL   CX, AX, AX
	MOVL    DX, CX
	SHRL    $5, CX
	ANDL    $15, CX
	SHRXL   CX, AX, AX
	SHRL    $9, DX
	ADDL    CopyCode_Least(R8)(DX*4), AX

	// The distance goes to the front, and those before its old place move back.
	MOVL    CopyMark_Kind(BX), CX
	CMPL    CX, $3
	CMOVLEQ R14, AX
	CMPL    CX, $2
	CMOVLEQ R13, AX
	LEAL    -1(CX), DX
	CMPL    DX, $2
	CMOVLCC R13, R14
	CMPL    CX, $1
	CMOVLEQ R12, AX
	CMOVLNE R12, R13
	MOVL    AX, R12

	// CX becomes the number of parts before the mark, and DX where the copy starts.
	MOVL (SI), CX
	SUBL R15, CX
	LEAQ (DI)(CX*4), DX
	SHLQ $2, AX
	MOVQ DX, BX
	SUBQ AX, BX
	CMPQ BX, 8(SP)
	JLT  done
	MOVQ 24(SP), AX
	LEAQ (DX)(AX*4), DX
	CMPQ DX, 16(SP)
	JA   done

	LEAQ (R9)(R15*4), AX
	MOVE(literals, AX)
	LEAQ (DI)(CX*4), DI
	LEAL 1(R15)(CX*1), R15

	// A round may not need elements that it writes itself.
	MOVQ    24(SP), CX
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
	MOVB $1, ret+64(FP)

done:
	MOVQ r+0(FP), AX
	MOVQ R11, Resolver_Place(AX)
	MOVL R12, Resolver_Last(AX)
	MOVL R13, (Resolver_Last+4)(AX)
	MOVL R14, (Resolver_Last+8)(AX)
	SUBQ 8(SP), DI
	SHRQ $2, DI
	MOVQ DI, (Resolver_Out+8)(AX)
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
