//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A rare entry misses the cache twice. Its clip is fetched twice this many bytes of entries ahead, and then its data.
#define AHEAD 64

// A round moves more holes and more text than most clips have, since a branch on their number cannot be predicted.
//
//	SI  the next entry    R15 the end of the entries    R9  the index    R10 the data    R8  has bit 7 if the entry before ends spaced
//	R11 text    DI  its size    R12 holes    R13 fields    R14 their count    Y4  the mask of a hole's offset
//	AX  the clip's data    BX  its second word, then its size    CX  its holes    DX  what is moved of either
//
// func pasteAVX2(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int)
TEXT ·pasteAVX2(SB), NOSPLIT, $0-136
	MOVQ     c+0(FP), AX
	MOVQ     Clips_Index(AX), R9
	MOVQ     Clips_Data(AX), R10
	MOVQ     entries_base+8(FP), SI
	MOVQ     entries_len+16(FP), AX
	LEAQ     (SI)(AX*4), R15
	MOVBLZX  before+32(FP), R8
	ADDL     R8, R8
	MOVQ     text_base+40(FP), R11
	MOVQ     holes_base+64(FP), R12
	MOVQ     fields_base+88(FP), R13
	XORL     DI, DI
	XORL     R14, R14
	VPCMPEQD Y4, Y4, Y4
	VPSRLD   $16, Y4, Y4

entry:
	LEAQ       (2*AHEAD)(SI), AX
	CMPQ       AX, R15
	JAE        fetched
	MOVL       (AX), AX
	PREFETCHT0 (R9)(AX*8)
	MOVL       AHEAD(SI), AX
	MOVL       (R9)(AX*8), AX
	PREFETCHT0 (R10)(AX*1)
	PREFETCHT0 64(R10)(AX*1)
	PREFETCHT0 128(R10)(AX*1)

fetched:
	MOVL         (SI), DX
	MOVL         (R9)(DX*8), AX
	MOVL         4(R9)(DX*8), BX
	MOVBLZX      5(R9)(DX*8), CX
	ADDQ         R10, AX
	MOVB         $0x20, (R11)(DI*1)
	ANDL         BX, R8
	BTL          $7, R8
	ADCL         $0, DI
	LEAL         (BX)(BX*1), R8
	SHRL         $16, BX
	VMOVD        DI, X0
	VPBROADCASTD X0, Y0
	ADDL         R14, CX

holes:
	VMOVDQU (AX), Y1
	VPSRLD  $16, Y1, Y2
	VPAND   Y4, Y1, Y1
	VPADDD  Y0, Y1, Y1
	VMOVDQU Y1, (R12)(R14*4)
	VMOVDQU Y2, (R13)(R14*4)
	ADDQ    $32, AX
	ADDL    $8, R14
	CMPL    R14, CX
	JB      holes

	// The text starts as many records back as were moved in vain.
	MOVQ CX, DX
	SUBQ R14, DX
	LEAQ (AX)(DX*4), AX
	MOVL CX, R14
	LEAQ (R11)(DI*1), CX
	XORL DX, DX

bytes:
	VMOVDQU (AX)(DX*1), Y0
	VMOVDQU 32(AX)(DX*1), Y1
	VMOVDQU 64(AX)(DX*1), Y2
	VMOVDQU 96(AX)(DX*1), Y3
	VMOVDQU Y0, (CX)(DX*1)
	VMOVDQU Y1, 32(CX)(DX*1)
	VMOVDQU Y2, 64(CX)(DX*1)
	VMOVDQU Y3, 96(CX)(DX*1)
	ADDL    $128, DX
	CMPL    DX, BX
	JB      bytes

	ADDL BX, DI
	ADDQ $4, SI
	CMPL DI, $const_PasteBytes
	JAE  done
	CMPQ SI, R15
	JB   entry

done:
	SUBQ entries_base+8(FP), SI
	SHRQ $2, SI
	MOVQ SI, taken+112(FP)
	MOVQ DI, size+120(FP)
	MOVQ R14, count+128(FP)
	VZEROUPPER
	RET
