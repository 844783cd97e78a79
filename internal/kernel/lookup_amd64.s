//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func lookupBMI(d *Dictionary, text []byte, word []uint64, starts, ends, ids []uint32) int
TEXT ·lookupBMI(SB), NOSPLIT, $32-136
	MOVQ d+0(FP), AX
	MOVQ Dictionary_Index(AX), R8
	MOVQ (Dictionary_Index+8)(AX), R9
	DECQ R9
	MOVQ Dictionary_Keys(AX), R10
	MOVQ Dictionary_Seed(AX), BX
	MOVQ BX, 0(SP)
	MOVQ (Dictionary_Seed+8)(AX), BX
	MOVQ BX, 8(SP)
	MOVQ $const_hashSpread, BX
	MOVQ BX, 16(SP)
	MOVQ text_base+8(FP), SI
	MOVQ starts_base+56(FP), R11
	MOVQ ends_base+80(FP), R12
	MOVQ ids_base+104(FP), DI
	XORQ R13, R13

token:
	MOVL  (R11)(R13*4), AX
	MOVL  (R12)(R13*4), CX
	SUBL  AX, CX
	CMPL  CX, $const_SlotText
	JA    done
	MOVL  AX, BX
	SHRL  $5, BX
	MOVQ  word_base+32(FP), DX
	SHRXL AX, (DX)(BX*4), BX
	ANDL  $1, BX
	IMUL3L $(const_StartsSpaced|const_EndsSpaced), BX, BX
	ORL   CX, BX
	SHLQ  $56, BX
	SHLL  $4, CX
	LEAQ  ·keyMasks(SB), DX
	MOVQ  (SI)(AX*1), R14
	MOVQ  8(SI)(AX*1), AX
	ANDQ  (DX)(CX*1), R14      // the low half of the key
	ANDQ  8(DX)(CX*1), AX
	ORQ   AX, BX               // the high half
	MOVQ  0(SP), DX
	XORQ  R14, DX
	MOVQ  8(SP), AX
	XORQ  BX, AX
	MULXQ AX, AX, DX
	XORQ  AX, DX
	IMULQ 16(SP), DX
	SHRQ  $32, DX

probe:
	ANDL R9, DX
	MOVL (R8)(DX*4), AX
	LEAQ (AX)(AX*1), CX
	CMPQ R14, (R10)(CX*8)
	JNE  other
	CMPQ BX, 8(R10)(CX*8)
	JNE  other
	DECL AX
	MOVL AX, (DI)(R13*4)
	INCQ R13
	CMPQ R13, ids_len+112(FP)
	JB   token

done:
	MOVQ R13, ret+128(FP)
	RET

other:
	INCL  DX
	TESTL AX, AX
	JNZ   probe
	JMP   done
