//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPACE adds to a register the space that is implied between two ends.
#define SPACE(left, right, sum) \
	ANDW left<<1, right, R17; \
	UBFX $(const_endOffsetBits+7), R17, $1, R17; \
	ADD  R17, sum

// PLACE takes the ends of the first and last tokens to move, and where their text starts. Unless they would pass
// the limit, it leaves how much further they will stand in V16, where their text goes in R19 and where it ends in R20.
#define PLACE(text) \
	MOVB R21, (R8)(R9); \
	SPACE(R7, R13, R9); \
	SUB  R15, R9, R17; \
	VDUP R17, V16.S4; \
	ADD  R9, R8, R19; \
	AND  $const_MostDraftBytes, R14, R9; \
	ADD  R17, R9; \
	CMP  R10, R9; \
	BHI  done; \
	ADD  R9, R8, R20; \
	ADD  text, R15

// All of a round is loaded before any is stored, since a load that overlaps a recent store must wait for it.
#define LOAD(from, a, b, c, d) VLD1.P 64(from), [a.S4, b.S4, c.S4, d.S4]
#define STORE(to, a, b, c, d)  VST1.P [a.S4, b.S4, c.S4, d.S4], 64(to)

#define FURTHER(a, b, c, d) \
	VADD V16.S4, a.S4, a.S4; \
	VADD V16.S4, b.S4, b.S4; \
	VADD V16.S4, c.S4, c.S4; \
	VADD V16.S4, d.S4, d.S4

// A round moves more than most literals and copies have, since a branch on their length cannot be predicted.
// Literals follow a mark or nothing, and so have no space before them. If there are none, another mark stands in for the first.
//
//	R0  the next mark    R1  the next copy    R2  the end of the copies    R3, R4  the ends and the text of the literals
//	R22 the first of those that is not taken yet    R21  a space
//	R5  the draft's ends    R6  just past them    R7  the last    R8  the draft's text    R9  its length    R10  its limit
//	R11 the ends to move    R12  their number    R13, R14  the first and last    R15  their text    R16  where they go
//	R23 the tokens that a copy has left    R24  its R11
//
// func replayNEON(d, literals *Draft, marks []uint32, copies []Copy) bool
TEXT ·replayNEON(SB), NOSPLIT, $0-65
	MOVD  d+0(FP), R25
	LDP   Draft_Text(R25), (R8, R9)
	LDP   Draft_Ends(R25), (R5, R6)
	ADD   R6<<2, R5, R6
	MOVWU -4(R6), R7
	MOVD  Draft_Limit(R25), R10
	MOVD  literals+8(FP), R0
	MOVD  Draft_Ends(R0), R3
	MOVD  Draft_Text(R0), R4
	MOVD  marks_base+16(FP), R0
	LDP   copies_base+40(FP), (R1, R2)
	ADD   R2<<3, R1, R2
	MOVD  ZR, R22
	MOVD  $0x20, R21
	MOVB  ZR, ret+64(FP)

literals:
	MOVWU.P 4(R0), R16
	ADD     R22<<2, R3, R11
	LDPW    (R11), (R15, R13)
	ADD     $4, R11
	MOVWU   (R3)(R16<<2), R14
	SUB     R22, R16, R12
	ADD     $1, R16, R22
	AND     $const_MostDraftBytes, R15
	PLACE(R4)
	CMP     $0, R12
	CSEL    NE, R14, R7, R7
	MOVD    R6, R16
	ADD     R12<<2, R6

literalEnds:
	LOAD(R11, V0, V1, V2, V3)
	FURTHER(V0, V1, V2, V3)
	STORE(R16, V0, V1, V2, V3)
	CMP R6, R16
	BLO literalEnds

literalBytes:
	LOAD(R15, V0, V1, V2, V3)
	STORE(R19, V0, V1, V2, V3)
	CMP R20, R19
	BLO literalBytes

	CMP    R2, R1
	BEQ    finished
	LDPW.P 8(R1), (R23, R16) // Length and Distance
	SUB    R16<<2, R6, R24
	CMP    R5, R24
	BLE    done

copy:
	// A copy that overlaps itself doubles what it can take from with each round.
	SUB   R24, R6, R12
	CMP   R23<<2, R12
	LSR   $2, R12
	CSEL  HI, R23, R12, R12
	SUB   R12, R23
	SUB   $4, R24, R11
	MOVWU (R11)(R12<<2), R14
	LDPW  (R11), (R16, R13)
	MOVD  R24, R11
	AND   $const_MostDraftBytes, R16, R15
	SPACE(R16, R13, R15)
	PLACE(R8)
	MOVD  R14, R7
	MOVD  R6, R16
	ADD   R12<<2, R6

copyEnds:
	LOAD(R11, V0, V1, V2, V3)
	LOAD(R11, V4, V5, V6, V7)
	FURTHER(V0, V1, V2, V3)
	FURTHER(V4, V5, V6, V7)
	STORE(R16, V0, V1, V2, V3)
	STORE(R16, V4, V5, V6, V7)
	CMP R6, R16
	BLO copyEnds

copyBytes:
	LOAD(R15, V0, V1, V2, V3)
	LOAD(R15, V4, V5, V6, V7)
	STORE(R19, V0, V1, V2, V3)
	STORE(R19, V4, V5, V6, V7)
	CMP  R20, R19
	BLO  copyBytes
	CBNZ R23, copy
	B    literals

finished:
	MOVD $1, R0
	MOVB R0, ret+64(FP)

done:
	MOVWU -4(R6), R9
	AND   $const_MostDraftBytes, R9
	MOVD  R9, (Draft_Text+8)(R25)
	SUB   R5, R6
	LSR   $2, R6
	MOVD  R6, (Draft_Ends+8)(R25)
	RET
