//go:build !purego

#include "textflag.h"

// A prefetch never faults, so an index may lie past the table.
//
// func prefetchEach(table []uint64, indexes []uint32)
TEXT ·prefetchEach(SB), NOSPLIT, $0-48
	MOVD table_base+0(FP), R0
	LDP  indexes_base+24(FP), (R1, R2)

index:
	MOVWU.P 4(R1), R3
	ADD     R3<<3, R0, R3
	PRFM    (R3), PLDL1KEEP
	SUBS    $1, R2
	BNE     index
	RET
