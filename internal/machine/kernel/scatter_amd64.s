//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is scatterPortable, but each step first prefetches the place where a later symbol's successor
// will go. So it reads scatterAhead-1 symbols past the end.
//
//	SI  the next symbol              AX  a symbol
//	CX  the steps that are left      BX  its successor
//	R8  cursors                      DX  its cursor
//	DI  successors
//
// func scatterPrefetching(symbols, cursors, successors []uint32)
TEXT ·scatterPrefetching(SB), NOSPLIT, $0-72
	MOVQ symbols_base+0(FP), SI
	MOVQ symbols_len+8(FP), CX
	MOVQ cursors_base+24(FP), R8
	MOVQ successors_base+48(FP), DI
	DECQ CX

symbol:
	MOVL       (4*const_scatterAhead)(SI), AX
	MOVL       (R8)(AX*4), AX
	PREFETCHT0 (DI)(AX*4)

	// The step itself.
	MOVL       (SI), AX
	MOVL       4(SI), BX
	MOVL       (R8)(AX*4), DX
	MOVL       BX, (DI)(DX*4)
	INCL       DX
	MOVL       DX, (R8)(AX*4)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        symbol
	RET
