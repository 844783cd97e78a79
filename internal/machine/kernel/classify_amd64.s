//go:build !purego

#include "textflag.h"

#define SPLAT(value, reg) \
	MOVL $value, AX; \
	VMOVD AX, X0; \
	VPBROADCASTB X0, reg

// CLASSIFY does 32 bytes. A range test adds a bias that moves the range to
// the bottom of the signed bytes, and then compares once.
#define CLASSIFY(in, out) \
	VMOVDQU in(SI), Y0; \
	VPOR Y8, Y0, Y1; \
	VPADDB Y9, Y1, Y1; \
	VPCMPGTB Y1, Y10, Y1; \
	VPADDB Y11, Y0, Y2; \
	VPCMPGTB Y2, Y12, Y2; \
	VPCMPEQB Y13, Y0, Y3; \
	VPOR Y2, Y1, Y1; \
	VPOR Y3, Y1, Y1; \
	VPCMPEQB Y8, Y0, Y2; \
	VPMOVMSKB Y1, AX; \
	MOVL AX, out(R8)(DX*8); \
	VPMOVMSKB Y2, AX; \
	MOVL AX, out(R9)(DX*8); \
	VPMOVMSKB Y0, AX; \
	MOVL AX, out(R10)(DX*8)

// func classifyAVX2(text []byte, word, space, high []uint64)
TEXT ·classifyAVX2(SB), NOSPLIT, $0-96
	MOVQ text_base+0(FP), SI
	MOVQ word_base+24(FP), R8
	MOVQ word_len+32(FP), CX
	MOVQ space_base+48(FP), R9
	MOVQ high_base+72(FP), R10
	SPLAT(0x20, Y8)
	SPLAT((0x80-0x61), Y9)
	SPLAT((0x80+26), Y10)
	SPLAT((0x80-0x30), Y11)
	SPLAT((0x80+10), Y12)
	SPLAT(0x5f, Y13)
	XORQ DX, DX

loop:
	CLASSIFY(0, 0)
	CLASSIFY(32, 4)
	ADDQ $64, SI
	INCQ DX
	CMPQ DX, CX
	JB   loop
	VZEROUPPER
	RET
