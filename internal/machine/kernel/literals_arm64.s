//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SLOT leaves a part's slot in R10. The top bit picks the table without a branch, and R3 allows for it.
#define SLOT \
	CMPW $0, R9; \
	CSEL LT, R3, R2, R10; \
	ADD  R9<<4, R10

// This is expandNEON with two tables of slots, one entry at a time. The slots
// of rare tokens miss the cache, so a first loop fetches them all, and a second their long texts.
//
//	R0  the next part    R1  the end of the parts    R2  slots    R3  markSlots    R4  long    R5  the next End
//	R6  text    R7  its length    R8  the last byte of the slot before    R9  the part    R11  its slot's last byte
//	R12 its length    R13  where its text goes    R15  a space
//
// func expandEndsNEON(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte)
TEXT ·expandEndsNEON(SB), NOSPLIT, $0-144
	LDP  parts_base+0(FP), (R0, R1)
	ADD  R1<<2, R0, R1
	MOVD slots_base+24(FP), R2
	MOVD markSlots_base+48(FP), R3
	SUB  $(16<<31), R3
	MOVD long_base+72(FP), R4
	MOVD ends_base+96(FP), R5
	MOVD text_base+120(FP), R6
	MOVD ZR, R7
	MOVD ZR, R8
	MOVD $0x20, R15
	MOVD R0, R13

fetch:
	MOVWU.P 4(R13), R9
	SLOT
	PRFM    (R10), PLDL1KEEP
	CMP     R1, R13
	BLO     fetch
	MOVD    R0, R13

fetchLong:
	// A short text fetches the start of them all.
	MOVWU.P 4(R13), R9
	SLOT
	MOVBU   const_SlotText(R10), R11
	MOVWU   (R10), R10
	TST     $const_SlotText, R11
	CSEL    EQ, R10, ZR, R10
	ADD     R4, R10
	PRFM    (R10), PLDL1KEEP
	CMP     R1, R13
	BLO     fetchLong

part:
	MOVWU.P 4(R0), R9
	SLOT
	MOVBU   const_SlotText(R10), R11
	FMOVQ   (R10), F0
	MOVB    R15, (R6)(R7)
	AND     R8<<1, R11, R8
	ADD     R8>>7, R7
	MOVD    R11, R8
	ADD     R6, R7, R13
	FMOVQ   F0, (R13)
	ANDS    $const_SlotText, R11, R12
	BEQ     long

written:
	ADD    R12, R7
	ANDW   $(1<<31), R9
	ORRW   R11<<const_endOffsetBits, R9
	ORRW   R7, R9
	MOVW.P R9, 4(R5)
	CMP    R1, R0
	BLO    part
	RET

long:
	MOVBU 4(R10), R12
	MOVWU (R10), R10
	ADD   R4, R10
	ADD   R12, R13, R14

copy:
	FLDPQ.P 32(R10), (F0, F1)
	FSTPQ.P (F0, F1), 32(R13)
	CMP     R14, R13
	BLO     copy
	B       written
