//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define LANE_BYTES (const_DistanceClasses*64)

// BACK leaves a lane's distance in CX, and its negative in BX.
#define BACK(lane) \
	MOVL (4*lane)(DI), CX; \
	MOVQ CX, BX; \
	NEGQ BX

// LITERAL leaves the literal's step in DX.
#define LITERAL \
	MOVL (4*const_LiteralLane)(DI), DX; \
	SHLL $const_wayCostShift, DX; \
	ADDL $(const_LiteralLane<<const_wayLaneShift+1), DX

// SINGLE lowers DX to the step that copies one token in a remembered lane, if that token is the same.
#define SINGLE(lane) \
	MOVL    (lane*LANE_BYTES)(R8), AX; \
	CMPL    AX, DX; \
	CMOVLCC DX, AX; \
	MOVL    (SI), CX; \
	CMPL    CX, (SI)(BX*4); \
	CMOVLEQ AX, DX

// MATCH compares sixteen tokens with those that BACK leads to. It leaves
// in AX the offset of their row of unmatched, and gathers in R14 whether the copy is long.
#define MATCH \
	VPCMPEQD  (SI)(BX*4), Y0, Y4; \
	VPCMPEQD  32(SI)(BX*4), Y1, Y5; \
	VPMOVMSKB Y4, AX; \
	VPMOVMSKB Y5, BX; \
	SHLQ      $32, BX; \
	LEAQ      1(AX)(BX*1), AX; \
	TZCNTQ    AX, AX; \
	LEAL      (AX)(R15*1), BX; \
	ORL       BX, R14; \
	SHLL      $4, AX

// OFFER lowers Y2 and Y3 to a row of prices, as far as the tokens match.
#define OFFER(low, high) \
	VMOVDQU (R9)(AX*1), Y4; \
	VMOVDQU 32(R9)(AX*1), Y5; \
	VPOR    low, Y4, Y4; \
	VPOR    high, Y5, Y5; \
	VPMINUD Y4, Y2, Y2; \
	VPMINUD Y5, Y3, Y3

#define REMEMBERED(lane) \
	BACK(lane); \
	SINGLE(lane); \
	MATCH; \
	OFFER((lane*LANE_BYTES)(R8), (lane*LANE_BYTES+32)(R8))

#define EARLIER(lane) \
	BACK(lane); \
	MATCH; \
	LZCNTL CX, CX; \
	XORL   $31, CX; \
	SHLL   $6, CX; \
	OFFER((lane*LANE_BYTES)(R8)(CX*1), (lane*LANE_BYTES+32)(R8)(CX*1))

// JOIN takes the steps that were offered into ahead, and starts afresh.
#define JOIN \
	VPADDD  Y10, Y2, Y2; \
	VPADDD  Y10, Y3, Y3; \
	VPMINUD Y2, Y6, Y6; \
	VPMINUD Y3, Y7, Y7; \
	VMOVDQU Y8, Y2; \
	VMOVDQU Y8, Y3

#define START \
	MOVQ         tokens_base+0(FP), SI; \
	MOVQ         places_base+24(FP), DI; \
	MOVQ         places_len+32(FP), R12; \
	DECQ         R12; \
	SHLQ         $5, R12; \
	ADDQ         DI, R12; \
	MOVQ         ways_base+48(FP), R11; \
	MOVQ         prices+72(FP), R8; \
	LEAQ         ·rememberedAfter(SB), R10; \
	XORL         R13, R13; \
	XORL         R14, R14

// ARRIVE stores the way to the next token, and leaves it in AX: the first of ahead, or the step in DX.
#define ARRIVE \
	VMOVD   X6, AX; \
	ADDL    R13, DX; \
	CMPL    DX, AX; \
	CMOVLCS DX, AX; \
	ADDQ    $4, R11; \
	MOVL    AX, (R11); \
	MOVL    AX, R13; \
	ANDL    $-(1<<const_wayCostShift), R13

// ADVANCE moves to the next place, and gives it what is remembered after that way. DX is where its step started.
#define ADVANCE \
	ADDQ    $4, SI; \
	ADDQ    $32, DI; \
	MOVL    AX, BX; \
	ANDL    $31, BX; \
	SHLL    $5, BX; \
	MOVQ    DI, DX; \
	SUBQ    BX, DX; \
	SHRL    $const_wayLaneShift, AX; \
	ANDL    $7, AX; \
	MOVBLZX (R10)(AX*4), BX; \
	MOVL    (DX)(BX*4), BX; \
	MOVL    BX, (DI); \
	MOVBLZX 1(R10)(AX*4), BX; \
	MOVL    (DX)(BX*4), BX; \
	MOVL    BX, 4(DI); \
	MOVBLZX 2(R10)(AX*4), BX; \
	MOVL    (DX)(BX*4), BX; \
	MOVL    BX, 8(DI)

// Each place takes the same instructions whatever matches, so no branch is mispredicted.
// Only the remembered lanes wait for the place before, and that wait sets the pace. So they come last, and their
// steps of one token, which alone decide the next way, are found without the slow trip through the vector registers.
//
//	SI  the current token     DI  its place      R11  the next way     R12  the last place
//	R8  prices                R9  unmatched      R10  rememberedAfter  R13  the cost so far, as a Way
//	R14 has bit 6 if a copy is long              R15  what the bytes of a long copy lack to 64
//	Y0, Y1  sixteen tokens    Y2, Y3  the cheapest step of each length  Y6, Y7  ahead
//	Y8  noWay                 Y9  the permutation that moves each lane down   Y10  R13 in every lane
//
// func weighAVX2(tokens []uint32, places []Place, ways []Way, prices *CopyPrices, long int) int
TEXT ·weighAVX2(SB), NOSPLIT, $0-96
	START
	LEAQ         ·unmatched(SB), R9
	VMOVDQU      (R9), Y8
	VMOVDQU      Y8, Y6
	VMOVDQU      Y8, Y7
	MOVQ         $0x0007060504030201, AX
	VMOVQ        AX, X9
	VPMOVZXBD    X9, Y9
	MOVQ         $const_MostWeighed, R15
	SUBQ         long+80(FP), R15
	SHLL         $2, R15
	VMOVDQU      Y8, Y2
	VMOVDQU      Y8, Y3

place:
	VMOVDQU      (SI), Y0
	VMOVDQU      32(SI), Y1
	VMOVD        R13, X10
	VPBROADCASTD X10, Y10
	EARLIER(3)
	EARLIER(4)
	EARLIER(5)
	EARLIER(6)
	JOIN
	LITERAL
	REMEMBERED(2)
	REMEMBERED(1)
	REMEMBERED(0)
	TESTL        $64, R14
	JNZ          done

	ARRIVE
	JOIN
	VPERMD   Y6, Y9, Y6
	VPERMD   Y7, Y9, Y7
	VPBLENDD $0x80, Y7, Y6, Y6
	VPBLENDD $0x80, Y8, Y7, Y7

	ADVANCE
	CMPQ    DI, R12
	JB      place

done:
	SUBQ places_base+24(FP), DI
	SHRQ $5, DI
	MOVQ DI, ret+88(FP)
	VZEROUPPER
	RET

// MATCH16 leaves in K1 a bit for each length up to which the tokens are the same, and gathers those bits in R14.
#define MATCH16 \
	VPCMPEQD (SI)(BX*4), Z0, K1; \
	KMOVW    K1, AX; \
	LEAL     1(AX), BX; \
	ANDNL    AX, BX, AX; \
	KMOVW    AX, K1; \
	ORL      AX, R14

#define REMEMBERED16(lane) \
	BACK(lane); \
	SINGLE(lane); \
	MATCH16; \
	VPMINUD (lane*LANE_BYTES)(R8), Z2, K1, Z2

#define EARLIER16(lane) \
	BACK(lane); \
	MATCH16; \
	LZCNTL  CX, CX; \
	XORL    $31, CX; \
	SHLL    $6, CX; \
	VPMINUD (lane*LANE_BYTES)(R8)(CX*1), Z2, K1, Z2

#define JOIN16 \
	VPADDD    Z10, Z2, Z2; \
	VPMINUD   Z2, Z6, Z6; \
	VMOVDQA32 Z8, Z2

// The registers are as above, with Z0, Z2, Z6, Z8 and Z10 holding sixteen each. R14 has the bit of R15 if a copy is long.
//
// func weighAVX512(tokens []uint32, places []Place, ways []Way, prices *CopyPrices, long int) int
TEXT ·weighAVX512(SB), NOSPLIT, $0-96
	START
	VMOVDQU32 ·unmatched(SB), Z8
	VMOVDQA32 Z8, Z2
	VMOVDQA32 Z8, Z6
	MOVQ      long+80(FP), CX
	DECL      CX
	XORL      R15, R15
	BTSL      CX, R15

place:
	VMOVDQU32    (SI), Z0
	VPBROADCASTD R13, Z10
	EARLIER16(3)
	EARLIER16(4)
	EARLIER16(5)
	EARLIER16(6)
	JOIN16
	LITERAL
	REMEMBERED16(2)
	REMEMBERED16(1)
	REMEMBERED16(0)
	TESTL        R15, R14
	JNZ          done

	ARRIVE
	JOIN16
	VALIGND      $1, Z6, Z8, Z6
	ADVANCE
	CMPQ         DI, R12
	JB           place

done:
	SUBQ places_base+24(FP), DI
	SHRQ $5, DI
	MOVQ DI, ret+88(FP)
	VZEROUPPER
	RET
