//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define FETCH(at) \
	LDPW (4*(const_expandAhead+at))(R0), (R10, R11); \
	ADD  R10<<4, R2, R10; \
	ADD  R11<<4, R2, R11; \
	PRFM (R10), PLDL1KEEP; \
	PRFM (R11), PLDL1KEEP

// ENTRY always writes a space, and moves past it only if it is implied.
// The sums in R4 set the pace, so they take no shifted operand, which would cost a second cycle.
#define ENTRY(rank, before, last, long) \
	ADD   rank<<4, R2, R12; \
	MOVBU const_SlotText(R12), last; \
	FMOVQ (R12), F0; \
	MOVB  R6, (R4); \
	LSR   $7, last, R13; \
	AND   before>>6, R13; \
	ADD   R13, R4; \
	FMOVQ F0, (R4); \
	ANDS  $const_SlotText, last, R13; \
	BEQ   long; \
	ADD   R13, R4

// A round takes four entries, or ends with one that has a long text. The kernel stops where a round
// would fetch past the ranks or might pass the limit, and returns how far it has read and written.
//
//	R0  the next rank    R1  the last that may start a round    R2  slots    R3  long
//	R4  out              R5  the last that may start a round    R6  a space
//	R7, R8  the last bytes of alternate slots; R7 between rounds     R12  the slot
//
// func expandNEON(ranks []uint32, slots []Slot, long, out []byte, limit int) (read, written int)
TEXT ·expandNEON(SB), NOSPLIT, $0-120
	LDP  ranks_base+0(FP), (R0, R1)
	SUB  $(const_expandAhead+4), R1
	ADD  R1<<2, R0, R1
	MOVD slots_base+24(FP), R2
	MOVD long_base+48(FP), R3
	MOVD out_base+72(FP), R4
	MOVD limit+96(FP), R5
	SUB  $(3*16), R5
	ADD  R4, R5
	MOVD $0x20, R6
	MOVD ZR, R7
	B    next

round:
	FETCH(0)
	FETCH(2)
	LDPW   8(R0), (R14, R15)
	LDPW.P 16(R0), (R10, R11)
	ENTRY(R10, R7, R8, first)
	ENTRY(R11, R8, R7, second)
	ENTRY(R14, R7, R8, third)
	ENTRY(R15, R8, R7, long)

next:
	CMP  R1, R0
	CCMP LE, R4, R5, $0
	BLE  round

	MOVD ranks_base+0(FP), R1
	SUB  R1, R0
	LSR  $2, R0
	MOVD R0, read+104(FP)
	MOVD out_base+72(FP), R1
	SUB  R1, R4
	MOVD R4, written+112(FP)
	RET

	// These give back the ranks that the round has not reached.
first:
	SUB $4, R0

second:
	SUB $4, R0

third:
	SUB $4, R0

long:
	MOVBU const_SlotText(R12), R7
	MOVBU 4(R12), R13
	MOVWU (R12), R12
	ADD   R3, R12
	MOVD  R4, R10
	ADD   R13, R4

copy:
	FLDPQ.P 32(R12), (F0, F1)
	FSTPQ.P (F0, F1), 32(R10)
	CMP     R4, R10
	BLO     copy
	B       next
