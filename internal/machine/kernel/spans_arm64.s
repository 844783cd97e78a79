//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A first loop puts each entry's span in its place and fetches the parts, so that the cache misses overlap.
// Then eight parts are moved whatever the span's length, which is nearly always enough.
//
//	R0  entries    R1  their end    R2  spans    R3  parts    R4  out    R5  its limit
//	R6  a span    R7  its next part    R8  the first loop's entry, then where that part goes
//
// func gatherNEON(entries []uint32, spans []Span, parts, out []uint32, limit int) int
TEXT ·gatherNEON(SB), NOSPLIT, $0-112
	LDP  entries_base+0(FP), (R0, R1)
	ADD  R1<<2, R0, R1
	MOVD spans_base+24(FP), R2
	MOVD parts_base+48(FP), R3
	MOVD out_base+72(FP), R4
	MOVD limit+96(FP), R5
	ADD  R5<<2, R4, R5
	MOVD R0, R8

span:
	MOVWU  (R8), R6
	MOVWU  (R2)(R6<<2), R6
	MOVW.P R6, 4(R8)
	LSR    $8, R6
	ADD    R6<<2, R3, R7
	PRFM   (R7), PLDL1KEEP
	CMP    R1, R8
	BLO    span

entry:
	MOVWU.P 4(R0), R6
	LSR     $8, R6, R7
	ADD     R7<<2, R3, R7
	MOVD    R4, R8
	ADD     R6.UXTB<<2, R4, R4

eight:
	FLDPQ.P 32(R7), (F0, F1)
	FSTPQ.P (F0, F1), 32(R8)
	CMP     R4, R8
	BLO     eight
	CMP     R5, R4
	CCMP    LS, R0, R1, $2
	BLO     entry

	MOVD out_base+72(FP), R0
	SUB  R0, R4
	LSR  $2, R4
	MOVD R4, ret+104(FP)
	RET
