//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"
#include "list_arm64.h"

//	R1  tags    V20  the mask    V21  the wanted bits
//
// func pickNEON(tags []uint32, mask, wanted uint32, indexes []uint32, lists *[256][8]byte) int
TEXT ·pickNEON(SB), NOSPLIT, $0-72
	LDP   tags_base+0(FP), (R1, R2)
	MOVWU mask+24(FP), R0
	VDUP  R0, V20.S4
	MOVWU wanted+28(FP), R0
	VDUP  R0, V21.S4
	MOVD  indexes_base+32(FP), R3
	MOVD  lists+56(FP), R5
	START_LIST

eight:
	FLDPQ.P 32(R1), (F0, F1)
	VAND    V20.B16, V0.B16, V0.B16
	VAND    V20.B16, V1.B16, V1.B16
	VCMEQ   V21.S4, V0.S4, V0.S4
	VCMEQ   V21.S4, V1.S4, V1.S4
	LIST(eight)
	MOVD    R4, ret+64(FP)
	RET

// WIDEN adds the eight lanes of V1 to four sums.
#define WIDEN(sums) \
	VUADDW  V1.H4, sums.S4, sums.S4; \
	VUADDW2 V1.H8, sums.S4, sums.S4

// All that counts is in the high halves of the tags, of which a vector holds eight.
//
//	R1  tags    R2  those that are left    V0  the halves    V2  those of the tags before
//	V4  bytes    V5  newlines    V16  ones    V17  fifteens
//
// func sumTagsNEON(tags []uint32) (bytes, newlines int)
TEXT ·sumTagsNEON(SB), NOSPLIT, $0-40
	LDP     tags_base+0(FP), (R1, R2)
	SUB     $1, R2
	MOVWU.P 4(R1), R0
	VDUP    R0, V0.S4
	VMOVI   $0, V4.B16
	VMOVI   $0, V5.B16
	SPLAT(1, V16.H8)
	SPLAT(15, V17.H8)

eight:
	FLDPQ.P 32(R1), (F2, F3)
	VUZP2   V3.H8, V2.H8, V3.H8
	VEXT    $14, V3.B16, V0.B16, V2.B16
	VMOV    V3.B16, V0.B16
	VUSHR   $1, V0.H8, V1.H8
	VAND    V1.B16, V2.B16, V2.B16
	VUSHR   $(const_tagEndsShift-16), V2.H8, V2.H8
	VAND    V16.B16, V2.B16, V2.B16
	VUSHR   $(const_TagSizeShift-16), V0.H8, V1.H8
	VAND    V17.B16, V1.B16, V1.B16
	VADD    V2.H8, V1.H8, V1.H8
	WIDEN(V4)
	VUSHR   $(const_tagNewlineShift-16), V0.H8, V1.H8
	VAND    V16.B16, V1.B16, V1.B16
	WIDEN(V5)
	SUBS    $8, R2
	BNE     eight
	VUADDLV V4.S4, V4
	VUADDLV V5.S4, V5
	FMOVD   F4, bytes+24(FP)
	FMOVD   F5, newlines+32(FP)
	RET
