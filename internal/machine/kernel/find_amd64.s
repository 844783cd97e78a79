//go:build !purego

#include "textflag.h"

// Both forms look up each byte's two nibbles in tables of sixteen bytes, with one shuffle for each.
// The lanes that all eight look-ups allow are those in which the place passes.
// They read three bytes past data, whose length is a multiple of 64.
//
//	SI  data     DX  the first place of this step     CX  the length of data

// LANES gives the lanes that allow the byte at an offset from each of 32 places.
#define LANES(offset, low, high, out) \
	VMOVDQU offset(SI)(DX*1), out; \
	VPSRLW $4, out, Y2; \
	VPAND Y14, out, out; \
	VPAND Y14, Y2, Y2; \
	VPSHUFB out, low, out; \
	VPSHUFB Y2, high, Y2; \
	VPAND Y2, out, out

//	Y0      the lanes of each place                  Y13     zero
//	Y1, Y2  scratch                                  Y14     15, in every byte
//	Y4-Y11  the low and high table of each offset
//
// func findAVX2(f *Fingerprint, data []byte) int
TEXT ·findAVX2(SB), NOSPLIT, $0-40
	MOVQ           f+0(FP), AX
	MOVQ           data_base+8(FP), SI
	MOVQ           data_len+16(FP), CX
	VBROADCASTI128 0(AX), Y4
	VBROADCASTI128 16(AX), Y5
	VBROADCASTI128 32(AX), Y6
	VBROADCASTI128 48(AX), Y7
	VBROADCASTI128 64(AX), Y8
	VBROADCASTI128 80(AX), Y9
	VBROADCASTI128 96(AX), Y10
	VBROADCASTI128 112(AX), Y11
	MOVL           $15, AX
	VMOVD          AX, X14
	VPBROADCASTB   X14, Y14
	VPXOR          Y13, Y13, Y13
	XORQ           DX, DX

places:
	LANES(0, Y4, Y5, Y0)
	LANES(1, Y6, Y7, Y1)
	VPAND     Y1, Y0, Y0
	LANES(2, Y8, Y9, Y1)
	VPAND     Y1, Y0, Y0
	LANES(3, Y10, Y11, Y1)
	VPAND     Y1, Y0, Y0
	VPCMPEQB  Y13, Y0, Y0
	VPMOVMSKB Y0, AX
	INCL      AX // zero if no place passes, and else its lowest bit is the first that does
	JNZ       found
	ADDQ      $32, DX
	CMPQ      DX, CX
	JB        places
	JMP       done

found:
	TZCNTL AX, AX
	ADDQ   AX, DX

done:
	MOVQ DX, ret+32(FP)
	VZEROUPPER
	RET

// A byte permutation ignores the top two bits of an index, and a table that
// repeats four times ignores the next two, so no masking is needed.
// The last instruction ands both results into Z0.
#define WIDE_LANES(offset, low, high) \
	VMOVDQU64 offset(SI)(DX*1), Z1; \
	VPSRLW $4, Z1, Z2; \
	VPERMB low, Z1, Z1; \
	VPERMB high, Z2, Z2; \
	VPTERNLOGD $0x80, Z2, Z1, Z0

//	Z0      the lanes of each place                  Z12     all ones
//	Z1, Z2  scratch                                  K1      the places that pass
//	Z4-Z11  the low and high table of each offset
//
// func findAVX512(f *Fingerprint, data []byte) int
TEXT ·findAVX512(SB), NOSPLIT, $0-40
	MOVQ            f+0(FP), AX
	MOVQ            data_base+8(FP), SI
	MOVQ            data_len+16(FP), CX
	VBROADCASTI32X4 0(AX), Z4
	VBROADCASTI32X4 16(AX), Z5
	VBROADCASTI32X4 32(AX), Z6
	VBROADCASTI32X4 48(AX), Z7
	VBROADCASTI32X4 64(AX), Z8
	VBROADCASTI32X4 80(AX), Z9
	VBROADCASTI32X4 96(AX), Z10
	VBROADCASTI32X4 112(AX), Z11
	VPTERNLOGD      $0xff, Z12, Z12, Z12
	XORQ            DX, DX

places:
	VMOVDQA64 Z12, Z0
	WIDE_LANES(0, Z4, Z5)
	WIDE_LANES(1, Z6, Z7)
	WIDE_LANES(2, Z8, Z9)
	WIDE_LANES(3, Z10, Z11)
	VPTESTMB  Z0, Z0, K1
	KORTESTQ  K1, K1
	JNZ       found
	ADDQ      $64, DX
	CMPQ      DX, CX
	JB        places
	JMP       done

found:
	KMOVQ  K1, AX
	TZCNTQ AX, AX
	ADDQ   AX, DX

done:
	MOVQ DX, ret+32(FP)
	VZEROUPPER
	RET
