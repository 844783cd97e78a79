//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Rare codewords miss the cache, so each is fetched this many symbols ahead.
#define AHEAD 48

// This is packPortable with a prefetch. Each step stores all the pending bits, and moves on by their whole bytes.
//
//	SI  the next symbol             R9   the pending bits
//	CX  the symbols that are left   R10  their count, below 8 between steps
//	R8  codewords                   AX   a codeword's bits
//	DI  the byte that is not full   BX   its length, and then the count with it
//
// func packBMI(symbols []uint32, codewords []uint64, out []byte) int
TEXT ·packBMI(SB), NOSPLIT, $0-80
	MOVQ symbols_base+0(FP), SI
	MOVQ symbols_len+8(FP), CX
	MOVQ codewords_base+24(FP), R8
	MOVQ out_base+48(FP), DI
	XORQ R9, R9
	XORQ R10, R10

fetch:
	CMPQ       CX, $AHEAD
	JBE        symbol
	MOVL       (4*AHEAD)(SI), AX
	PREFETCHT0 (R8)(AX*8)

symbol:
	MOVL    (SI), AX
	MOVQ    (R8)(AX*8), AX
	MOVBLZX AX, BX
	SHRQ    $const_codewordShift, AX
	SHLXQ   R10, AX, AX
	ORQ     AX, R9
	MOVQ    R9, (DI)
	ADDL    R10, BX

	// Keep the bits of the last byte, and pass the others.
	MOVL    BX, R10
	ANDL    $7, R10
	ANDL    $const_wholeBytes, BX
	SHRXQ   BX, R9, R9
	SHRL    $3, BX
	ADDQ    BX, DI
	ADDQ    $4, SI
	DECQ    CX
	JNZ     fetch

	// A last byte that is not full counts too.
	ADDL    $7, R10
	SHRL    $3, R10
	ADDQ    R10, DI
	SUBQ    out_base+48(FP), DI
	MOVQ    DI, ret+72(FP)
	RET
