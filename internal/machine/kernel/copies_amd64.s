//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// WINDOW leaves in a register the bits of the side stream from the place on.
#define WINDOW(window) \
	MOVQ  R11, window; \
	SHRQ  $3, window; \
	MOVL  R11, CX; \
	ANDL  $7, CX; \
	SHRXQ CX, (R10)(window*1), window

// Each copy is read with the same instructions, since its kind cannot be predicted. Its length and the codeword
// of its distance are in what is left of the last copy's window, so that they do not wait for the load of the next.
//
//	SI  the next mark    R15 the end of the marks    DI  the next copy    R8  the code    R9  parts
//	R10 the side stream  R11 the place in it         R12, R13, R14  the remembered distances
//	BX  the CopyMark     BP  the window    AX  the distance
//
// func readCopiesBMI(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy)
TEXT ·readCopiesBMI(SB), NOSPLIT, $8-88
	MOVQ r+0(FP), AX
	MOVQ CopyReader_Side(AX), R10
	MOVQ CopyReader_Place(AX), R11
	MOVL CopyReader_Last(AX), R12
	MOVL (CopyReader_Last+4)(AX), R13
	MOVL (CopyReader_Last+8)(AX), R14
	MOVQ c+8(FP), R8
	MOVQ parts_base+16(FP), R9
	MOVQ marks_base+40(FP), SI
	MOVQ marks_len+48(FP), AX
	LEAQ (SI)(AX*4), R15
	MOVQ copies_base+64(FP), DI
	WINDOW(BP)

copy:
	MOVL    (SI), CX
	MOVBLZX (R9)(CX*4), BX
	SHLL    $4, BX
	ADDQ    R8, BX
	MOVL    CopyMark_ExtraBits(BX), CX
	ADDQ    CX, R11
	BZHIL   CX, BP, DX
	ADDL    CopyMark_Least(BX), DX
	MOVL    DX, Copy_Length(DI)

	// DX becomes the FoundDistance.
	SHRXQ   CX, BP, BP
	ANDL    $(1<<const_DistanceBits-1), BP
	MOVL    CopyMark_Table(BX), DX
	LEAQ    (R8)(DX*2), DX
	MOVWLZX CopyCode_Found(DX)(BP*2), DX
	WINDOW(AX)
	MOVL    DX, CX
	ANDL    $31, CX
	ADDQ    CX, R11
	SHRXQ   CX, AX, BP
	BZHIL   CX, AX, AX
	RORXL   $5, DX, CX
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

	MOVL AX, Copy_Distance(DI)
	ADDQ $Copy__size, DI
	ADDQ $4, SI
	CMPQ SI, R15
	JB   copy

	MOVQ r+0(FP), AX
	MOVQ R11, CopyReader_Place(AX)
	MOVL R12, CopyReader_Last(AX)
	MOVL R13, (CopyReader_Last+4)(AX)
	MOVL R14, (CopyReader_Last+8)(AX)
	RET
