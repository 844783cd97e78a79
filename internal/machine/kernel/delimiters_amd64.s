//go:build !purego

#include "textflag.h"

// func delimitersAVX2(stream []byte, toggles uint64, ends []uint64, weighted []byte)
TEXT ·delimitersAVX2(SB), NOSPLIT, $0-80
	MOVQ stream_base+0(FP), SI
	MOVQ toggles+24(FP), R8
	MOVQ ends_base+32(FP), DI
	MOVQ ends_len+40(FP), CX
	MOVQ weighted_base+56(FP), R9
	XORQ DX, DX

words:
	VMOVDQU  (SI)(DX*8), Y1  // the 64 bits before each word
	VMOVDQU  8(SI)(DX*8), Y0
	VMOVDQA  Y0, Y2          // the stream, some bits earlier
	VPCMPEQD Y3, Y3, Y3      // positions after that many ones
	VPXOR    Y4, Y4, Y4      // positions after a delimiter's run
	MOVQ     R8, AX

run:
	VPSRLQ $63, Y1, Y5
	VPADDQ Y2, Y2, Y2
	VPADDQ Y1, Y1, Y1
	VPOR   Y5, Y2, Y2
	VPAND  Y2, Y3, Y3
	SHRQ   $1, AX
	JCC    same
	VPXOR  Y3, Y4, Y4

same:
	JNZ     run
	VPANDN  Y4, Y0, Y5
	VMOVDQU Y5, (DI)(DX*8)
	VPANDN  Y0, Y4, Y5
	VMOVDQU Y5, (R9)(DX*8)
	ADDQ    $4, DX
	CMPQ    DX, CX
	JB      words
	VZEROUPPER
	RET
