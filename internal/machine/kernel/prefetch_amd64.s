//go:build !purego

#include "textflag.h"

// A prefetch never faults, so an index needs no check.
//
//	DI  table     SI  the next index     CX  the indexes that are left
//
// func prefetchEach(table []uint64, indexes []uint32)
TEXT ·prefetchEach(SB), NOSPLIT, $0-48
	MOVQ table_base+0(FP), DI
	MOVQ indexes_base+24(FP), SI
	MOVQ indexes_len+32(FP), CX

index:
	MOVL       (SI), AX
	PREFETCHT0 (DI)(AX*8)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        index
	RET
