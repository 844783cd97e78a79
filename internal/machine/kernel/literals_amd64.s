//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is expandAVX2 with two tables of slots, between which it picks without a branch.
// The slots of rare tokens miss the cache, so a first loop fetches them all.
//
//	SI  the end of the parts    CX  the next one's index from there    R12  the end of the ends
//	R9  slots    R11  markSlots    R10  long    R13  text    DI  its length
//	R14 the part    AX  its slot, then a long text    BX  the slot's last byte, then the length
//	R8  has bit 7 if the part before ends spaced    DX  bytes of a long text that are moved
//
// func expandEndsAVX2(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte)
TEXT ·expandEndsAVX2(SB), NOSPLIT, $0-144
	MOVQ parts_base+0(FP), SI
	MOVQ parts_len+8(FP), CX
	MOVQ slots_base+24(FP), R9
	MOVQ markSlots_base+48(FP), R11
	MOVQ long_base+72(FP), R10
	MOVQ ends_base+96(FP), R12
	MOVQ text_base+120(FP), R13
	LEAQ (SI)(CX*4), SI
	LEAQ (R12)(CX*4), R12
	NEGQ CX
	XORL DI, DI
	XORL R8, R8

	MOVQ CX, DX

fetch:
	MOVL       (SI)(DX*4), AX
	ADDL       AX, AX
	PREFETCHT0 (R9)(AX*8)
	INCQ       DX
	JNZ        fetch

	// Then the long texts are fetched. A short one fetches the start of them all.
	MOVQ CX, DX

fetchLong:
	MOVL       (SI)(DX*4), BX
	MOVQ       R9, AX
	ADDL       BX, BX
	CMOVQCS    R11, AX
	TESTB      $15, 15(AX)(BX*8)
	MOVL       (AX)(BX*8), AX
	CMOVLNE    DI, AX
	PREFETCHT0 (R10)(AX*1)
	PREFETCHT0 31(R10)(AX*1)
	INCQ       DX
	JNZ        fetchLong

part:
	MOVL    (SI)(CX*4), R14
	MOVL    R14, BX
	MOVQ    R9, AX
	ADDL    BX, BX
	CMOVQCS R11, AX
	LEAQ    (AX)(BX*8), AX
	MOVBLZX 15(AX), BX
	MOVB    $0x20, (R13)(DI*1)
	ANDL    BX, R8
	SHRL    $7, R8
	ADDL    R8, DI
	LEAL    (BX)(BX*1), R8
	SHRL    $const_endOffsetBits, R14
	ORL     BX, R14
	SHLL    $const_endOffsetBits, R14
	ANDL    $15, BX
	JZ      long
	VMOVDQU (AX), X0
	VMOVDQU X0, (R13)(DI*1)

written:
	ADDL BX, DI
	ORL  DI, R14
	MOVL R14, (R12)(CX*4)
	INCQ CX
	JNZ  part
	VZEROUPPER
	RET

long:
	MOVBLZX 4(AX), BX
	MOVL    (AX), AX
	ADDQ    R10, AX
	LEAQ    (R13)(DI*1), R15
	XORL    DX, DX

copy:
	VMOVDQU (AX)(DX*1), Y0
	VMOVDQU Y0, (R15)(DX*1)
	ADDL    $32, DX
	CMPL    DX, BX
	JB      copy
	JMP     written
