//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// MOVE moves elements to the output up to an end, sixteen at a time whatever their number, so that most take one round.
#define MOVE(label, from, end) \
label: \
	VLD1.P 64(from), [V0.S4, V1.S4, V2.S4, V3.S4]; \
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R1); \
	CMP    end, R1; \
	BLO    label; \
	MOVD   end, R1

//	R0, R2  the start and the limit of the output    R1  its end    R3  parts    R7  the first that is not taken yet
//	R4  the next mark    R5  those that are left    R6  the next copy    R8  its length    R9  its distance
//	R10  the mark's part    R11, R12  where the copy starts and ends    R13  what it repeats
//
// func resolveNEON(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool)
TEXT ·resolveNEON(SB), NOSPLIT, $0-113
	LDP  tokens_base+0(FP), (R0, R1)
	ADD  R1<<2, R0, R1
	MOVD limit+24(FP), R2
	ADD  R2<<2, R0, R2
	MOVD parts_base+32(FP), R3
	MOVD R3, R7
	LDP  marks_base+56(FP), (R4, R5)
	MOVD copies_base+80(FP), R6
	MOVD $16, R14

copy:
	LDPW.P  8(R6), (R8, R9)
	MOVWU.P 4(R4), R10
	ADD     R10<<2, R3, R10
	SUB     R7, R10, R11
	ADD     R1, R11
	ADD     R8<<2, R11, R12
	SUB     R9<<2, R11, R13
	CMP     R0, R13
	CCMP    GE, R12, R2, $2
	BHI     done
	MOVE(literals, R7, R11)
	ADD     $4, R10, R7

	// A round may not need elements that it writes itself.
	CMP  R8, R9
	CCMP LO, R9, R14, $2
	BLO  overlapping
	MOVE(repeated, R13, R12)

copied:
	SUB  $1, R5
	CBNZ R5, copy

done:
	SUB  R0, R1
	LSR  $2, R1
	MOVD R1, n+104(FP)
	CMP  $0, R5
	CSET EQ, R0
	MOVB R0, ok+112(FP)
	RET

overlapping:
	MOVWU.P 4(R13), R8
	MOVW.P  R8, 4(R1)
	CMP     R12, R1
	BLO     overlapping
	B       copied
