//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A rare entry misses the cache twice. Its clip is fetched twice this many bytes of entries ahead, and then its data.
#define AHEAD 64

// A round moves more holes and more text than most clips have, since a branch on their number cannot be predicted.
//
//	R0  the next entry    R1  the end of the entries    R2  the first that has none so far ahead    R3  the index    R4  the data
//	R5  text    R6  its size    R7  holes    R8  fields    R9  their bytes so far    R10  the flags before    R19  a space
//	R11 the clip's data, then its text    R12  its second word, then its size    R13  its holes    R14-R16  what the rounds move on
//
// func pasteNEON(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int)
TEXT ·pasteNEON(SB), NOSPLIT, $0-136
	MOVD  c+0(FP), R0
	MOVD  Clips_Index(R0), R3
	MOVD  Clips_Data(R0), R4
	LDP   entries_base+8(FP), (R0, R1)
	ADD   R1<<2, R0, R1
	SUB   $(2*AHEAD), R1, R2
	MOVBU before+32(FP), R10
	MOVD  text_base+40(FP), R5
	MOVD  holes_base+64(FP), R7
	MOVD  fields_base+88(FP), R8
	MOVD  ZR, R6
	MOVD  ZR, R9
	MOVD  $0x20, R19
	MOVD  $const_PasteBytes, R20

entry:
	CMP   R2, R0
	BHS   fetched
	MOVWU (2*AHEAD)(R0), R11
	ADD   R11<<3, R3, R11
	PRFM  (R11), PLDL1KEEP
	MOVWU AHEAD(R0), R11
	MOVD  (R3)(R11<<3), R11
	ADD   R11.UXTW, R4, R11
	PRFM  (R11), PLDL1KEEP
	PRFM  64(R11), PLDL1KEEP
	PRFM  128(R11), PLDL1KEEP

fetched:
	MOVWU.P 4(R0), R11
	ADD     R11<<3, R3, R11
	LDPW    (R11), (R11, R12)
	ADD     R4, R11
	MOVB    R19, (R5)(R6)
	AND     R10<<1, R12, R10
	UBFX    $7, R10, $1, R10
	ADD     R10, R6
	MOVD    R12, R10
	UBFX    $8, R12, $8, R13
	LSR     $16, R12
	VDUP    R6, V16.S4
	MOVD    R11, R14
	ADD     R13<<2, R11
	ADD     R9, R7, R15
	ADD     R9, R8, R16
	ADD     R13<<2, R9

holes:
	// The offsets go to V0, and the fields to V1.
	VLD2.P  32(R14), [V0.H8, V1.H8]
	VUADDW  V0.H4, V16.S4, V2.S4
	VUADDW2 V0.H8, V16.S4, V3.S4
	VUXTL   V1.H4, V4.S4
	VUXTL2  V1.H8, V5.S4
	FSTPQ.P (F2, F3), 32(R15)
	FSTPQ.P (F4, F5), 32(R16)
	CMP     R11, R14
	BLO     holes

	ADD R6, R5, R14
	ADD R12, R14, R15

bytes:
	VLD1.P 64(R11), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R11), [V4.B16, V5.B16, V6.B16, V7.B16]
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R14)
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R14)
	CMP    R15, R14
	BLO    bytes

	ADD  R12, R6
	CMP  R20, R6
	CCMP LO, R0, R1, $2
	BLO  entry

	MOVD entries_base+8(FP), R1
	SUB  R1, R0
	LSR  $2, R0
	MOVD R0, taken+112(FP)
	MOVD R6, size+120(FP)
	LSR  $2, R9
	MOVD R9, count+128(FP)
	RET
