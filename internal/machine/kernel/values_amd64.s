//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// WINDOW leaves in a register the bits of the side stream from a place on.
#define WINDOW(place, window) \
	MOVQ  place, window; \
	SHRQ  $3, window; \
	MOVL  place, CX; \
	ANDL  $7, CX; \
	SHRXQ CX, (R8)(window*1), window

// A window has 57 bits, so after a number of this many it still has those that pick the next step.
#define NARROW (57-const_StepBits)

// Every number takes the same instructions, since whether it is new cannot be predicted. The next step is
// picked from what is left of this one's window, so that it does not wait for the load of its own.
//
//	SI  fields    DI  values    R8  the side stream    R9  the place in it    R10  steps    R11  forms    R12  shelves
//	R13 the number's index from the end    R14  its field, then its shelf    R15  its step    BP  its window    AX  its value
//
// func readValuesBMI(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int
TEXT ·readValuesBMI(SB), NOSPLIT, $8-72
	MOVQ r+0(FP), AX
	MOVQ ValueReader_Side(AX), R8
	MOVQ ValueReader_Place(AX), R9
	MOVQ ValueReader_Steps(AX), R10
	MOVQ ValueReader_Forms(AX), R11
	MOVQ ValueReader_Shelves(AX), R12
	MOVL first+8(FP), R15
	MOVQ fields_base+16(FP), SI
	MOVQ values_base+40(FP), DI
	MOVQ fields_len+24(FP), R13
	MOVL (SI), R14
	LEAQ (SI)(R13*4), SI
	LEAQ (DI)(R13*8), DI
	NEGQ R13

number:
	CMPB    R15, $NARROW
	JA      wide
	WINDOW(R9, BP)
	MOVBLZX R15, DX
	ADDQ    DX, R9
	MOVL    R15, BX
	SHRL    $24, BX
	SHLXQ   R15, BX, BX
	BZHIQ   R15, BP, AX
	ORQ     BX, AX
	RORXL   $8, R15, BX
	SHRXQ   BX, AX, AX
	SHRXQ   R15, BP, BP

stored:
	// CX becomes the shift to a recent value's place in the order. For a new value it is 64, which gives that of the latest.
	RORXL  $14, R15, CX
	ANDL   $0x7c, CX
	MOVL   (R11)(R14*4), R15
	IMUL3L $(8*const_ShelfWords), R14, R14
	ADDQ   R12, R14
	MOVQ   (8*const_RecentValues)(R14), DX
	SHRXQ  CX, DX, BX
	ANDL   $15, BX

	// A recent value is a difference of 0 from itself. So all but a new value that is no difference are sums.
	ANDL    $1, R15
	ADDL    CX, R15
	RORXQ   $1, AX, DX
	SARQ    $63, DX
	XORQ    AX, DX
	SARQ    $1, DX
	ADDQ    (R14)(BX*8), DX
	CMPL    R15, $64
	CMOVQNE DX, AX
	MOVQ    AX, (DI)(R13*8)

	// A new value takes the place of the oldest. The places before its own move back, and that goes to the front.
	MOVQ    (8*const_RecentValues)(R14), DX
	RORXQ   $60, DX, R15
	CMPL    CX, $64
	CMOVLEQ R15, BX
	ANDL    $15, BX
	MOVQ    AX, (R14)(BX*8)
	ADDL    $4, CX
	ANDQ    $-16, R15
	ORQ     BX, R15
	XORQ    DX, R15
	BZHIQ   CX, R15, R15
	XORQ    DX, R15
	MOVQ    R15, (8*const_RecentValues)(R14)

	INCQ  R13
	JZ    done
	MOVL  (SI)(R13*4), R14
	RORXQ $(64-const_StepBits-2), R14, BX
	ADDQ  R10, BX
	ANDL  $(1<<const_StepBits-1), BP
	MOVL  (BX)(BP*4), R15
	JMP   number

wide:
	CMPL    R15, $-1
	JEQ     done
	RORXL   $8, R15, BX
	MOVBLZX BX, BX
	MOVBLZX R15, DX
	LEAQ    (R9)(BX*1), BP
	ADDQ    DX, R9
	SUBL    BX, DX
	WINDOW(BP, AX)
	BZHIQ   DX, AX, AX
	MOVL    R15, BX
	SHRL    $24, BX
	SHLXQ   DX, BX, BX
	ORQ     BX, AX
	WINDOW(R9, BP)
	JMP     stored

done:
	MOVQ r+0(FP), AX
	MOVQ R9, ValueReader_Place(AX)
	ADDQ fields_len+24(FP), R13
	MOVQ R13, ret+64(FP)
	RET
