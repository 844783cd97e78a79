//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// FETCH takes for each codeword the byte at its index in V0, and moves that one byte back.
#define FETCH(out) \
	VTBL V0.B16, [V14.B16, V15.B16, V16.B16, V17.B16], out.B16; \
	VADD V28.B16, V0.B16, V0.B16

// NEXT_BITS joins parts of two fetched bytes, drops what lies before the codeword, and leaves the two nibbles.
// Its first arguments are the numbers of registers: the bytes, and how many bits from the end have then been taken.
#define NEXT_BITS(later, earlier, taken, high, low) \
	USHL_B16(1, later, 3); \
	USHL_B16(2, earlier, 4); \
	UQSUB_B16(7, taken, 5); \
	USHL_B16(5, 28, 5); \
	VORR  V3.B16, V4.B16, V3.B16; \
	VAND  V5.B16, V3.B16, V3.B16; \
	VUSHR $4, V3.B16, high.B16; \
	VAND  V25.B16, V3.B16, low.B16

// PLANE loads a rankPlane, and leaves in V6 its byte of the number of shorter codewords.
#define PLANE(n) \
	ADD    $(RankTable_planes+n*rankPlane__size), R1, R0; \
	VLD1.P 64(R0), [V14.B16, V15.B16, V16.B16, V17.B16]; \
	VLD1   (R0), [V18.B16, V19.B16, V20.B16, V21.B16]; \
	VTBL   V7.B16, [V14.B16, V15.B16], V6.B16

// SUM adds V6 to sixteen sums of 16 bits.
#define SUM(first, second) \
	VUADDW  V6.B8, first.H8, first.H8; \
	VUADDW2 V6.B16, second.H8, second.H8

#define WEIGH(nibble, table, first, second) \
	VTBL nibble.B16, [table.B16], V6.B16; \
	SUM(first, second)

// NEON looks up only bytes. So each of sixteen codewords has one byte of every register, and
// a rank is added up a byte at a time. If any codeword is not in the table, all the ranks mean nothing.
//
//	R1  the table    R2  weighted    R3  the next bounds    R4  the next ranks    R5  those that are left    R6  the shortest length
//	V7  each length, less the shortest    V8-V13  the nibbles from the end    V29  the highest V7 so far    V30  the highest rank
//	V22, V23, V27  16, 24 and 8    V24  R6    V25  15    V26  7    V28  minus one
//
// func ranksNEON(t *RankTable, weighted []byte, bounds, ranks []uint32) (highest uint32, lengthsKnown bool)
TEXT ·ranksNEON(SB), NOSPLIT, $0-85
	MOVD  t+0(FP), R1
	MOVD  weighted_base+8(FP), R2
	MOVD  bounds_base+32(FP), R3
	LDP   ranks_base+56(FP), (R4, R5)
	MOVWU RankTable_shortest(R1), R6
	VDUP  R6, V24.H8
	VMOVI $16, V22.B16
	VMOVI $24, V23.B16
	VMOVI $15, V25.B16
	VMOVI $7, V26.B16
	VMOVI $8, V27.B16
	VMOVI $255, V28.B16
	VMOVI $0, V29.B16
	VMOVI $0, V30.B16
	MOVD  ZR, R10

sixteen:
	// R10 gathers the bits of all spans, and so tells whether 16 bits held every length.
	MOVWU  (R3), R7
	MOVWU  64(R3), R8
	SUB    R7, R8
	ORR    R8, R10
	ADD    $4, R3, R0
	VLD1.P 64(R3), [V14.S4, V15.S4, V16.S4, V17.S4]
	VLD1   (R0), [V18.S4, V19.S4, V20.S4, V21.S4]
	VUZP1  V15.H8, V14.H8, V2.H8
	VUZP1  V17.H8, V16.H8, V3.H8
	VUZP1  V19.H8, V18.H8, V0.H8
	VUZP1  V21.H8, V20.H8, V1.H8

	// V0 and V1 become the ends of the bits that weigh, and V2 and V3 their numbers.
	VSUB  V24.H8, V0.H8, V0.H8
	VSUB  V24.H8, V1.H8, V1.H8
	VSUB  V2.H8, V0.H8, V2.H8
	VSUB  V3.H8, V1.H8, V3.H8
	VUMAX V2.H8, V29.H8, V29.H8
	VUMAX V3.H8, V29.H8, V29.H8
	VUZP1 V3.B16, V2.B16, V7.B16

	// Fetch the four bytes up to each end. V1 and V2 become the shifts of the later and the earlier of any two.
	ADD   R7>>3, R2, R0
	VLD1  (R0), [V14.B16, V15.B16, V16.B16, V17.B16]
	AND   $~7, R7
	VDUP  R7, V4.H8
	VSUB  V4.H8, V0.H8, V0.H8
	VSUB  V4.H8, V1.H8, V1.H8
	VUZP1 V1.B16, V0.B16, V2.B16
	VUSHR $3, V0.H8, V0.H8
	VUSHR $3, V1.H8, V1.H8
	VUZP1 V1.B16, V0.B16, V0.B16
	VAND  V26.B16, V2.B16, V2.B16
	VSUB  V2.B16, V27.B16, V1.B16
	VSUB  V27.B16, V1.B16, V2.B16
	FETCH(V18)
	FETCH(V19)
	FETCH(V20)
	FETCH(V21)
	NEXT_BITS(18, 19, 27, V8, V9)
	NEXT_BITS(19, 20, 22, V10, V11)
	NEXT_BITS(20, 21, 23, V12, V13)

	// The lowest bytes add up in V0 and V1.
	PLANE(0)
	VUXTL  V6.B8, V0.H8
	VUXTL2 V6.B16, V1.H8
	WEIGH(V8, V16, V0, V1)
	WEIGH(V9, V17, V0, V1)
	WEIGH(V10, V18, V0, V1)
	WEIGH(V11, V19, V0, V1)
	WEIGH(V12, V20, V0, V1)
	WEIGH(V13, V21, V0, V1)

	// The second bytes add up in V2 and V3, on top of what the lowest carry, and then take the place of that.
	PLANE(1)
	VUSHR $8, V0.H8, V2.H8
	VUSHR $8, V1.H8, V3.H8
	SUM(V2, V3)
	WEIGH(V10, V18, V2, V3)
	WEIGH(V11, V19, V2, V3)
	WEIGH(V12, V20, V2, V3)
	WEIGH(V13, V21, V2, V3)
	VSLI  $8, V2.H8, V0.H8
	VSLI  $8, V3.H8, V1.H8

	// The third bytes and their carry are the high halves.
	PLANE(2)
	VUSHR $8, V2.H8, V2.H8
	VUSHR $8, V3.H8, V3.H8
	SUM(V2, V3)
	WEIGH(V12, V20, V2, V3)
	WEIGH(V13, V21, V2, V3)

	VZIP1  V2.H8, V0.H8, V8.H8
	VZIP2  V2.H8, V0.H8, V9.H8
	VZIP1  V3.H8, V1.H8, V10.H8
	VZIP2  V3.H8, V1.H8, V11.H8
	VST1.P [V8.S4, V9.S4, V10.S4, V11.S4], 64(R4)
	VUMAX  V8.S4, V9.S4, V0.S4
	VUMAX  V10.S4, V11.S4, V1.S4
	VUMAX  V0.S4, V1.S4, V0.S4
	VUMAX  V0.S4, V30.S4, V30.S4
	SUBS   $16, R5
	BNE    sixteen

	UMAXV_S4(30, 0)
	FMOVS F0, R0
	MOVW  R0, highest+80(FP)
	UMAXV_H8(29, 0)
	FMOVS F0, R0
	ADD   R6, R0
	LSR   $16, R10
	ORR   R10<<16, R0
	MOVWU RankTable_longest(R1), R7
	CMP   R7, R0
	CSET  LS, R0
	MOVB  R0, lengthsKnown+84(FP)
	RET
