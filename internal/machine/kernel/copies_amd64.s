//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "copies_amd64.h"

//	R15  the end of the marks    DI  the next copy
//
// func readCopiesBMI(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy)
TEXT ·readCopiesBMI(SB), NOSPLIT, $8-88
	MOVQ r+0(FP), AX
	START_COPIES
	MOVQ c+8(FP), R8
	MOVQ parts_base+16(FP), R9
	MOVQ marks_base+40(FP), SI
	MOVQ marks_len+48(FP), AX
	LEAQ (SI)(AX*4), R15
	MOVQ copies_base+64(FP), DI

copy:
	READ_LENGTH(Copy_Length(DI))
	READ_DISTANCE
	REMEMBER
	MOVL AX, Copy_Distance(DI)
	ADDQ $Copy__size, DI
	ADDQ $4, SI
	CMPQ SI, R15
	JB   copy

	MOVQ r+0(FP), AX
	END_COPIES
	RET
