//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each step hashes one gram and sets its bit. No branch depends on the text, so many steps overlap.
//
//	DI  the set                           R9   the factor
//	SI  the text                          R10  smallLetters
//	R8  the end of the starts             R11  1
//	CX  the next start, counting up to 0  R12  the shift
//
// func addGramsBMI(s GramSet, text []byte, starts []uint32, factor, shift uint64)
TEXT ·addGramsBMI(SB), NOSPLIT, $0-88
	MOVQ s_base+0(FP), DI
	MOVQ text_base+24(FP), SI
	MOVQ starts_base+48(FP), R8
	MOVQ starts_len+56(FP), CX
	MOVQ factor+72(FP), R9
	MOVQ shift+80(FP), R12
	MOVQ $const_smallLetters, R10
	MOVL $1, R11
	LEAQ (R8)(CX*4), R8
	NEGQ CX

gram:
	MOVL  (R8)(CX*4), AX
	MOVQ  (SI)(AX*1), AX
	ORQ   R10, AX
	IMULQ R9, AX
	SHRXQ R12, AX, AX // the key
	SHLXQ AX, R11, BX // its bit, since a shift counts modulo 64
	SHRL  $6, AX
	ORQ   BX, (DI)(AX*8)
	INCQ  CX
	JNZ   gram
	RET
