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

// Every number takes the same instructions, since whether it is new cannot be predicted.
// The next step waits only for the lowest byte of this one, and so overlaps the rest.
//
//	SI  fields    DI  values    R8  the side stream    R9  the place in it    R10  steps    R11  forms    R12  shelves
//	R13 the number's index      R14  its field, then its shelf    R15  its step, then its recent index    AX  its value
//
// func readValuesBMI(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int
TEXT ·readValuesBMI(SB), NOSPLIT, $0-72
	MOVQ r+0(FP), AX
	MOVQ ValueReader_Side(AX), R8
	MOVQ ValueReader_Place(AX), R9
	MOVQ ValueReader_Steps(AX), R10
	MOVQ ValueReader_Forms(AX), R11
	MOVQ ValueReader_Shelves(AX), R12
	MOVL first+8(FP), R15
	MOVQ fields_base+16(FP), SI
	MOVQ values_base+40(FP), DI
	XORL R13, R13
	MOVL (SI), R14

number:
	CMPL R15, $-1
	JEQ  done

	// DX becomes the count of the bits after the codeword, and AX those below the leading ones.
	RORXL   $8, R15, BX
	MOVBLZX BX, BX
	MOVBLZX R15, DX
	LEAQ    (R9)(BX*1), AX
	ADDQ    DX, R9
	SUBL    BX, DX
	MOVQ    AX, BX
	WINDOW(BX, AX)
	BZHIQ   DX, AX, AX
	MOVL    R15, BX
	SHRL    $24, BX
	SHLXQ   DX, BX, BX
	ORQ     BX, AX
	SHRL    $16, R15
	MOVBLZX R15, R15

	// BX becomes the value as a difference, added to the latest. DX is the shelf's order.
	MOVL    (R11)(R14*4), CX
	IMUL3L  $(8*const_ShelfWords), R14, R14
	ADDQ    R12, R14
	MOVQ    AX, BX
	SHRQ    $1, BX
	SBBQ    DX, DX
	XORQ    DX, BX
	MOVL    (8*const_RecentValues)(R14), DX
	ANDL    $15, DX
	ADDQ    (R14)(DX*8), BX
	TESTL   $1, CX
	CMOVQNE BX, AX
	MOVQ    (8*const_RecentValues)(R14), DX

	// CX becomes the shift to the value's place in the order, and BX that place.
	CMPL    R15, $const_RecentValues
	MOVL    R15, CX
	ADCL    $-1, CX
	SHLL    $2, CX
	SHRXQ   CX, DX, BX
	ANDL    $15, BX
	CMPL    R15, $const_RecentValues
	CMOVQCS (R14)(BX*8), AX
	MOVQ    AX, (R14)(BX*8)
	MOVQ    AX, (DI)(R13*8)

	// The places before that one move back, and it goes to the front.
	ADDL  $4, CX
	RORXQ $60, DX, AX
	ANDQ  $-16, AX
	ORQ   BX, AX
	XORQ  DX, AX
	BZHIQ CX, AX, AX
	XORQ  DX, AX
	MOVQ  AX, (8*const_RecentValues)(R14)

	INCQ R13
	CMPQ R13, fields_len+24(FP)
	JAE  done
	MOVL (SI)(R13*4), R14
	MOVL R14, BX
	SHLL $(const_StepBits+2), BX
	ADDQ R10, BX
	WINDOW(R9, AX)
	ANDL $(1<<const_StepBits-1), AX
	MOVL (BX)(AX*4), R15
	JMP  number

done:
	MOVQ r+0(FP), AX
	MOVQ R9, ValueReader_Place(AX)
	MOVQ R13, ret+64(FP)
	RET
