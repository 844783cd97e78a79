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

//	SI  the text     R8, R9, R10  the three masks     DX  their word     CX  their length
//	Y8  spaces, which is also the bit of letter case  Y13  underscores
//	Y9, Y10  the bias and the bound of letters        Y11, Y12  those of digits
//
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

#define PARTS(in, out) \
	VMOVDQU in(SI), Y0; \
	VPADDB Y11, Y0, Y1; \
	VPCMPGTB Y1, Y12, Y1; \
	VPADDB Y9, Y0, Y2; \
	VPCMPGTB Y2, Y10, Y2; \
	VPCMPEQB Y13, Y0, Y3; \
	VPMOVMSKB Y1, AX; \
	MOVL AX, out(R8)(DX*8); \
	VPMOVMSKB Y2, AX; \
	MOVL AX, out(R9)(DX*8); \
	VPMOVMSKB Y3, AX; \
	MOVL AX, out(R10)(DX*8)

// The registers are as above, but Y9 is the bias of capitals.
//
// func classifyPartsAVX2(text []byte, digit, upper, underscore []uint64)
TEXT ·classifyPartsAVX2(SB), NOSPLIT, $0-96
	MOVQ text_base+0(FP), SI
	MOVQ digit_base+24(FP), R8
	MOVQ digit_len+32(FP), CX
	MOVQ upper_base+48(FP), R9
	MOVQ underscore_base+72(FP), R10
	SPLAT((0x80-0x41), Y9)
	SPLAT((0x80+26), Y10)
	SPLAT((0x80-0x30), Y11)
	SPLAT((0x80+10), Y12)
	SPLAT(0x5f, Y13)
	XORQ DX, DX

loop:
	PARTS(0, 0)
	PARTS(32, 4)
	ADDQ $64, SI
	INCQ DX
	CMPQ DX, CX
	JB   loop
	VZEROUPPER
	RET
