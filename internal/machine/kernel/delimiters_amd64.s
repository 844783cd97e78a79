//go:build !purego

#include "textflag.h"

// This is delimitersPortable on four words at once. Turn r of the inner loop delays the stream by
// one more bit, and so finds the places that follow at least r ones.
//
//	SI  stream       DX  the first of the four words     Y0  the four words
//	DI  ends         CX  the number of words             Y1  the bits before each, not yet shifted in
//	R9  weighted     R8  toggles                         Y2  the words, delayed by r bits
//	                 AX  the toggles that are left       Y3  the places after at least r ones
//	                                                     Y4  the places after a delimiter's run
//
// func delimitersAVX2(stream []byte, toggles uint64, ends []uint64, weighted []byte)
TEXT ·delimitersAVX2(SB), NOSPLIT, $0-80
	MOVQ stream_base+0(FP), SI
	MOVQ toggles+24(FP), R8
	MOVQ ends_base+32(FP), DI
	MOVQ ends_len+40(FP), CX
	MOVQ weighted_base+56(FP), R9
	XORQ DX, DX

words:
	VMOVDQU  (SI)(DX*8), Y1
	VMOVDQU  8(SI)(DX*8), Y0
	VMOVDQA  Y0, Y2
	VPCMPEQD Y3, Y3, Y3
	VPXOR    Y4, Y4, Y4
	MOVQ     R8, AX

run:
	VPSRLQ $63, Y1, Y5
	VPADDQ Y2, Y2, Y2
	VPADDQ Y1, Y1, Y1
	VPOR   Y5, Y2, Y2
	VPAND  Y2, Y3, Y3
	SHRQ   $1, AX // sets the flags for both jumps
	JCC    same
	VPXOR  Y3, Y4, Y4

same:
	JNZ     run
	VPANDN  Y4, Y0, Y5 // a zero after a delimiter's run ends a codeword
	VMOVDQU Y5, (DI)(DX*8)
	VPANDN  Y0, Y4, Y5 // a one anywhere else has weight
	VMOVDQU Y5, (R9)(DX*8)
	ADDQ    $4, DX
	CMPQ    DX, CX
	JB      words
	VZEROUPPER
	RET
