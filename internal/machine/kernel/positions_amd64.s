//go:build !purego

#include "textflag.h"

// Both forms write a fixed number of positions for each mask and then advance
// by the true count, since a loop over the bits would mispredict its end.
// They return -1 if out has no room for 64 more.
//
//	SI  the next mask              DI  out
//	CX  the masks that are left    DX  the positions written so far
//	R8  the position of its bit 0  R9  the highest DX that leaves room
//	BX  the number of its bits

#define ARGUMENTS \
	MOVQ masks_base+0(FP), SI; \
	MOVQ masks_len+8(FP), CX; \
	MOVL first+24(FP), R8; \
	MOVQ out_base+32(FP), DI; \
	MOVQ out_len+40(FP), R9; \
	SUBQ $64, R9; \
	XORQ DX, DX

// LOWEST writes the position of the mask's lowest bit, and clears that bit.
#define LOWEST(at) \
	TZCNTQ AX, R10; \
	BLSRQ AX, AX; \
	ADDL R8, R10; \
	MOVL R10, at(R11)

// This form writes eight positions at a time, until it has passed the mask's count.
//
//	AX   the bits that are left     R11  where the next eight go
//	R10  a position
//
// func positionsBMI(masks []uint64, first uint32, out []uint32) int
TEXT ·positionsBMI(SB), NOSPLIT, $0-64
	ARGUMENTS

mask:
	CMPQ    DX, R9
	JG      short
	MOVQ    (SI), AX
	LEAQ    (DI)(DX*4), R11
	POPCNTQ AX, BX
	ADDQ    BX, DX

eight:
	LOWEST(0)
	LOWEST(4)
	LOWEST(8)
	LOWEST(12)
	LOWEST(16)
	LOWEST(20)
	LOWEST(24)
	LOWEST(28)
	ADDQ $32, R11
	SUBQ $8, BX
	JG   eight
	ADDL $64, R8
	ADDQ $8, SI
	DECQ CX
	JNZ  mask
	MOVQ DX, ret+56(FP)
	RET

short:
	MOVQ $-1, ret+56(FP)
	RET

// The bytes 0 to 63.
DATA counting<>+0(SB)/8, $0x0706050403020100
DATA counting<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA counting<>+16(SB)/8, $0x1716151413121110
DATA counting<>+24(SB)/8, $0x1f1e1d1c1b1a1918
DATA counting<>+32(SB)/8, $0x2726252423222120
DATA counting<>+40(SB)/8, $0x2f2e2d2c2b2a2928
DATA counting<>+48(SB)/8, $0x3736353433323130
DATA counting<>+56(SB)/8, $0x3f3e3d3c3b3a3938
GLOBL counting<>(SB), RODATA|NOPTR, $64

// SIXTEEN widens a quarter of the bit numbers to positions, and writes them.
#define SIXTEEN(quarter) \
	VEXTRACTI32X4 $quarter, Z3, X4; \
	VPMOVZXBD X4, Z4; \
	VPADDD Z1, Z4, Z4; \
	VMOVDQU32 Z4, (64*quarter)(DI)(DX*4)

// This form compresses the bytes 0 to 63 by the mask, which lists its bits. It writes 16 positions, or all 64.
//
//	Z0  the bytes 0 to 63              Z2  64, in every lane
//	Z1  replaces R8, in every lane     Z3  the numbers of the mask's bits
//
// func positionsAVX512(masks []uint64, first uint32, out []uint32) int
TEXT ·positionsAVX512(SB), NOSPLIT, $0-64
	ARGUMENTS
	VMOVDQU8     counting<>(SB), Z0
	VPBROADCASTD R8, Z1
	MOVL         $64, AX
	VPBROADCASTD AX, Z2

mask:
	CMPQ        DX, R9
	JG          short
	KMOVQ       (SI), K1
	POPCNTQ     (SI), BX
	VMOVDQA64   Z0, Z3      // merging avoids a false dependency on AMD
	VPCOMPRESSB Z0, K1, Z3
	SIXTEEN(0)
	CMPQ        BX, $16
	JBE         next
	SIXTEEN(1)
	SIXTEEN(2)
	SIXTEEN(3)

next:
	ADDQ   BX, DX
	VPADDD Z2, Z1, Z1
	ADDQ   $8, SI
	DECQ   CX
	JNZ    mask
	VZEROUPPER
	MOVQ   DX, ret+56(FP)
	RET

short:
	VZEROUPPER
	MOVQ $-1, ret+56(FP)
	RET
