//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The draft's memory is fetched this many bytes before it is written.
#define AHEAD 2048

// SPACE adds to a register the space that is implied between two ends.
#define SPACE(left, right, sum) \
	LEAL (left)(left*1), DX; \
	ANDL right, DX; \
	BTL  $(const_endOffsetBits+7), DX; \
	ADCL $0, sum

// PLACE takes the End of the last token to move in BP, and where the first starts in BX. It leaves their size
// in BP and how much further they will stand in Y0, unless they would pass the limit.
#define PLACE \
	MOVB         $0x20, (R12)(DI*1); \
	SPACE(R14, 4(AX), DI); \
	ANDL         $const_MostDraftBytes, BP; \
	MOVL         DI, DX; \
	SUBL         BX, DX; \
	VMOVD        DX, X0; \
	VPBROADCASTD X0, Y0; \
	ADDL         BP, DX; \
	SUBL         BX, BP; \
	CMPL         DX, 8(SP); \
	JA           done

// All of a round is loaded before any is stored, since a load that overlaps a recent store must wait for it.
#define LOAD_ENDS(offset, a, b) \
	VPADDD (4+offset)(AX)(DX*4), Y0, a; \
	VPADDD (36+offset)(AX)(DX*4), Y0, b

#define STORE_ENDS(offset, a, b) \
	VMOVDQU a, (4+offset)(R13)(DX*4); \
	VMOVDQU b, (36+offset)(R13)(DX*4)

#define LOAD_BYTES(offset, a, b) \
	VMOVDQU offset(BX)(DX*1), a; \
	VMOVDQU (32+offset)(BX)(DX*1), b

#define STORE_BYTES(offset, a, b) \
	VMOVDQU a, offset(AX)(DX*1); \
	VMOVDQU b, (32+offset)(AX)(DX*1)

// ROUND ends a round of a move, which has so many elements of a count.
#define ROUND(elements, count, label) \
	ADDL $elements, DX; \
	CMPL DX, count; \
	JB   label

// A round moves more than most literals and copies have, since a branch on their length cannot be predicted.
// Literals follow a mark or nothing, and so have no space before them. If there are none, another mark stands in for the first.
//
//	SI  the next mark    R8  the next copy    R9, R10  the ends and the text of the literals    R15  the first that is not taken yet
//	R11 the draft's ends    R13  the last of them    R14  its value    R12  the draft's text    DI  its length
//	AX  the End before the first token to move, then where their text goes    CX  their number    BX  their text    BP  its size
//	0(SP)  the end of the copies    8(SP)  the limit    16(SP)  the tokens that a copy has left    24(SP)  its AX
//
// func replayAVX2(d, literals *Draft, marks []uint32, copies []Copy) bool
TEXT ·replayAVX2(SB), NOSPLIT, $32-65
	MOVQ d+0(FP), AX
	MOVQ Draft_Text(AX), R12
	MOVQ (Draft_Text+8)(AX), DI
	MOVQ Draft_Ends(AX), R11
	MOVQ (Draft_Ends+8)(AX), BX
	LEAQ -4(R11)(BX*4), R13
	MOVL (R13), R14
	MOVQ Draft_Limit(AX), BX
	MOVQ BX, 8(SP)
	MOVQ literals+8(FP), AX
	MOVQ Draft_Ends(AX), R9
	MOVQ Draft_Text(AX), R10
	MOVQ marks_base+16(FP), SI
	MOVQ copies_base+40(FP), R8
	MOVQ copies_len+48(FP), AX
	LEAQ (R8)(AX*Copy__size), AX
	MOVQ AX, 0(SP)
	XORL R15, R15
	MOVB $0, ret+64(FP)

literals:
	MOVL    (SI), CX
	LEAQ    (R9)(R15*4), AX
	MOVL    (R9)(CX*4), BP
	SUBL    R15, CX
	LEAL    1(R15)(CX*1), R15
	MOVL    (AX), BX
	ANDL    $const_MostDraftBytes, BX
	PLACE
	TESTL   CX, CX
	MOVL    (AX)(CX*4), DX
	CMOVLNE DX, R14
	XORL    DX, DX

literalEnds:
	LOAD_ENDS(0, Y1, Y2)
	STORE_ENDS(0, Y1, Y2)
	ROUND(16, CX, literalEnds)
	LEAQ (R13)(CX*4), R13
	ADDQ R10, BX
	LEAQ (R12)(DI*1), AX
	XORL DX, DX

literalBytes:
	LOAD_BYTES(0, Y1, Y2)
	STORE_BYTES(0, Y1, Y2)
	ROUND(64, BP, literalBytes)
	ADDL BP, DI

	CMPQ R8, 0(SP)
	JEQ  finished
	MOVL Copy_Length(R8), CX
	MOVL Copy_Distance(R8), DX
	ADDQ $Copy__size, R8
	ADDQ $4, SI
	MOVQ DX, AX
	NEGQ AX
	LEAQ (R13)(AX*4), AX
	CMPQ AX, R11
	JLT  done
	MOVQ $0, 16(SP)
	CMPL CX, DX
	JA   overlapping

copy:
	MOVL (AX), BP
	MOVL BP, BX
	ANDL $const_MostDraftBytes, BX
	SPACE(BP, 4(AX), BX)
	MOVL (AX)(CX*4), BP
	PLACE
	MOVL (AX)(CX*4), R14
	XORL DX, DX

	// The text's buffer was last used by another core or long ago, and a store that misses holds up all later ones.
	PREFETCHT0 AHEAD(R13)
	PREFETCHT0 (AHEAD+64)(R13)
	PREFETCHT0 AHEAD(R12)(DI*1)
	PREFETCHT0 (AHEAD+64)(R12)(DI*1)

copyEnds:
	LOAD_ENDS(0, Y1, Y2)
	LOAD_ENDS(64, Y3, Y4)
	STORE_ENDS(0, Y1, Y2)
	STORE_ENDS(64, Y3, Y4)
	ROUND(32, CX, copyEnds)
	LEAQ (R13)(CX*4), R13
	ADDQ R12, BX
	LEAQ (R12)(DI*1), AX
	XORL DX, DX

copyBytes:
	LOAD_BYTES(0, Y1, Y2)
	LOAD_BYTES(64, Y3, Y4)
	STORE_BYTES(0, Y1, Y2)
	STORE_BYTES(64, Y3, Y4)
	ROUND(128, BP, copyBytes)
	ADDL BP, DI
	CMPQ 16(SP), $0
	JEQ  literals

	// A copy that overlaps itself doubles what it can take from with each round.
	MOVQ 16(SP), CX
	MOVQ 24(SP), AX
	MOVQ R13, DX
	SUBQ AX, DX
	SHRQ $2, DX

overlapping:
	MOVQ    AX, 24(SP)
	MOVQ    CX, 16(SP)
	CMPL    CX, DX
	CMOVLHI DX, CX
	SUBQ    CX, 16(SP)
	JMP     copy

finished:
	MOVB $1, ret+64(FP)

done:
	MOVQ d+0(FP), AX
	MOVL (R13), DI
	ANDL $const_MostDraftBytes, DI
	MOVQ DI, (Draft_Text+8)(AX)
	SUBQ R11, R13
	SHRQ $2, R13
	INCQ R13
	MOVQ R13, (Draft_Ends+8)(AX)
	VZEROUPPER
	RET
