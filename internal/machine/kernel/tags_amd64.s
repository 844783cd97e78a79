//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both forms write as many indexes as they have read tags, and the output moves on by those that count.
//
//	SI  tags   CX  their number   DX  those done   DI  indexes   AX  those written   R8  lists
#define ARGUMENTS \
	MOVQ tags_base+0(FP), SI; \
	MOVQ tags_len+8(FP), CX; \
	MOVL mask+24(FP), R9; \
	MOVL wanted+28(FP), R10; \
	MOVQ indexes_base+32(FP), DI; \
	MOVQ lists+56(FP), R8; \
	XORL AX, AX; \
	XORL DX, DX

#define SPREAD(register, half, whole) \
	VMOVD        register, half; \
	VPBROADCASTD half, whole

//	Y0  the mask   Y1  the wanted bits   Y2  DX in every lane   Y3  eights
//
// func pickAVX2(tags []uint32, mask, wanted uint32, indexes []uint32, lists *[256][8]byte) int
TEXT ·pickAVX2(SB), NOSPLIT, $0-72
	ARGUMENTS
	SPREAD(R9, X0, Y0)
	SPREAD(R10, X1, Y1)
	VPXOR Y2, Y2, Y2
	MOVL  $8, BX
	SPREAD(BX, X3, Y3)

eight:
	VPAND     (SI)(DX*4), Y0, Y4
	VPCMPEQD  Y1, Y4, Y4
	VMOVMSKPS Y4, BX
	VPMOVZXBD (R8)(BX*8), Y4
	VPADDD    Y2, Y4, Y4
	VMOVDQU   Y4, (DI)(AX*4)
	POPCNTL   BX, BX
	ADDQ      BX, AX
	VPADDD    Y3, Y2, Y2
	ADDQ      $8, DX
	CMPQ      DX, CX
	JB        eight
	MOVQ      AX, ret+64(FP)
	VZEROUPPER
	RET

//	Z0  the mask   Z1  the wanted bits   Z2  the indexes from DX on   Z3  sixteens
//
// func pickAVX512(tags []uint32, mask, wanted uint32, indexes []uint32, lists *[256][8]byte) int
TEXT ·pickAVX512(SB), NOSPLIT, $0-72
	ARGUMENTS
	VPBROADCASTD R9, Z0
	VPBROADCASTD R10, Z1
	MOVL         $8, BX
	VPBROADCASTD BX, Z3
	VPMOVZXBD    (255*8)(R8), Y2
	VPADDD       Y3, Y2, Y4
	VINSERTI64X4 $1, Y4, Z2, Z2
	VPADDD       Z3, Z3, Z3

sixteen:
	VPANDD        (SI)(DX*4), Z0, Z4
	VPCMPEQD      Z1, Z4, K1
	VMOVDQA32     Z2, Z4
	VPCOMPRESSD   Z2, K1, Z4
	VMOVDQU32     Z4, (DI)(AX*4)
	KMOVW         K1, BX
	POPCNTL       BX, BX
	ADDQ          BX, AX
	VPADDD        Z3, Z2, Z2
	ADDQ          $16, DX
	CMPQ          DX, CX
	JB            sixteen
	MOVQ          AX, ret+64(FP)
	VZEROUPPER
	RET

// TOTAL adds up the lanes of a register.
#define TOTAL(whole, half) \
	VEXTRACTI128 $1, whole, X4; \
	VPADDD       X4, half, half; \
	VPHADDD      half, half, half; \
	VPHADDD      half, half, half; \
	VMOVD        half, AX

//	SI  tags   CX  the number after the first   DX  those done   Y0  bytes   Y1  newlines   Y2  ones   Y3  fifteens
//
// func sumTagsAVX2(tags []uint32) (bytes, newlines int)
TEXT ·sumTagsAVX2(SB), NOSPLIT, $0-40
	MOVQ     tags_base+0(FP), SI
	MOVQ     tags_len+8(FP), CX
	DECQ     CX
	XORL     DX, DX
	VPXOR    Y0, Y0, Y0
	VPXOR    Y1, Y1, Y1
	VPCMPEQD Y3, Y3, Y3
	VPSRLD   $31, Y3, Y2
	VPSRLD   $28, Y3, Y3

eight:
	VMOVDQU 4(SI)(DX*4), Y4
	VPSRLD  $const_TagSizeShift, Y4, Y5
	VPAND   Y3, Y5, Y5
	VPADDD  Y5, Y0, Y0
	VPSRLD  $const_tagNewlineShift, Y4, Y5
	VPAND   Y2, Y5, Y5
	VPADDD  Y5, Y1, Y1
	VPSRLD  $1, Y4, Y5
	VPAND   (SI)(DX*4), Y5, Y5
	VPSRLD  $const_tagEndsShift, Y5, Y5
	VPAND   Y2, Y5, Y5
	VPADDD  Y5, Y0, Y0
	ADDQ    $8, DX
	CMPQ    DX, CX
	JB      eight
	TOTAL(Y0, X0)
	MOVQ    AX, bytes+24(FP)
	TOTAL(Y1, X1)
	MOVQ    AX, newlines+32(FP)
	VZEROUPPER
	RET
