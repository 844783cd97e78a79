//go:build !purego

#include "textflag.h"

// Rare codewords miss the cache, so each is fetched this many symbols ahead.
#define AHEAD 48

// func packBMI(symbols []uint32, codewords []uint64, out []byte) int
TEXT ·packBMI(SB), NOSPLIT, $0-80
	MOVQ symbols_base+0(FP), SI
	MOVQ symbols_len+8(FP), CX
	MOVQ codewords_base+24(FP), R8
	MOVQ out_base+48(FP), DI
	XORQ R9, R9                    // pending bits
	XORQ R10, R10                  // their count

fetch:
	CMPQ       CX, $AHEAD
	JBE        symbol
	MOVL       (4*AHEAD)(SI), AX
	PREFETCHT0 (R8)(AX*8)

symbol:
	MOVL    (SI), AX
	MOVQ    (R8)(AX*8), AX
	MOVBLZX AX, BX
	SHRQ    $8, AX
	SHLXQ   R10, AX, AX
	ORQ     AX, R9
	MOVQ    R9, (DI)
	ADDL    R10, BX
	MOVL    BX, R10
	ANDL    $7, R10
	ANDL    $56, BX
	SHRXQ   BX, R9, R9
	SHRL    $3, BX
	ADDQ    BX, DI
	ADDQ    $4, SI
	DECQ    CX
	JNZ     fetch
	ADDL    $7, R10
	SHRL    $3, R10
	ADDQ    R10, DI
	SUBQ    out_base+48(FP), DI
	MOVQ    DI, ret+72(FP)
	RET
