//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is scatterPortable, but each step first prefetches the place where a later symbol's successor
// will go. So it reads scatterAhead-1 symbols past the end.
//
//	R0  the next symbol    R1  the steps that are left    R2  cursors    R3  successors
//	R4  a symbol           R5  its successor              R6  its cursor
//
// func scatterPrefetching(symbols, cursors, successors []uint32)
TEXT ·scatterPrefetching(SB), NOSPLIT, $0-72
	LDP  symbols_base+0(FP), (R0, R1)
	MOVD cursors_base+24(FP), R2
	MOVD successors_base+48(FP), R3
	SUB  $1, R1

symbol:
	MOVWU (4*const_scatterAhead)(R0), R4
	MOVWU (R2)(R4<<2), R6
	ADD   R6<<2, R3, R6
	PRFM  (R6), PSTL1KEEP

	// The step itself.
	LDPW.P 4(R0), (R4, R5)
	MOVWU  (R2)(R4<<2), R6
	MOVW   R5, (R3)(R6<<2)
	ADD    $1, R6
	MOVW   R6, (R2)(R4<<2)
	SUBS   $1, R1
	BNE    symbol
	RET
