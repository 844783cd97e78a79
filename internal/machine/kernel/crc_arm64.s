//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SIXTEEN \
	LDP.P   16(R3), (R7, R8); \
	LDP.P   16(R4), (R9, R10); \
	LDP.P   16(R5), (R11, R12); \
	CRC32CX R7, R0; \
	CRC32CX R9, R1; \
	CRC32CX R11, R2; \
	CRC32CX R8, R0; \
	CRC32CX R10, R1; \
	CRC32CX R12, R2

//	R0-R2  the three states    R3-R5  their next bytes    R6  the bytes that each has left
//
// func crcThreeStripes(state uint32, data *[3 * crcStripe]byte) (first, second, third uint32)
TEXT ·crcThreeStripes(SB), NOSPLIT, $0-28
	MOVWU state+0(FP), R0
	MOVD  ZR, R1
	MOVD  ZR, R2
	MOVD  data+8(FP), R3
	MOVD  $const_crcStripe, R6
	ADD   R6, R3, R4
	ADD   R6, R4, R5

bytes:
	SIXTEEN
	SIXTEEN
	SUBS $32, R6
	BNE  bytes
	MOVW R0, first+16(FP)
	MOVW R1, second+20(FP)
	MOVW R2, third+24(FP)
	RET
