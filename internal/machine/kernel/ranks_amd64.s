//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both forms do what ranksPortable does, with a codeword in each 32-bit lane: fetch it, move it to the
// top of its lane, and add up a table's entry for its length and for each few of its bits.
// A permutation serves as the look-up, since it ignores all but the lowest bits of an index.
//
//	R8  the table     SI  the next bounds     CX  the ranks that are left
//	R9  weighted      DI  the next ranks      AX  the 32-bit word in which the first codeword starts

#define ARGUMENTS \
	MOVQ t+0(FP), R8; \
	MOVQ weighted_base+8(FP), R9; \
	MOVQ bounds_base+32(FP), SI; \
	MOVQ ranks_base+56(FP), DI; \
	MOVQ ranks_len+64(FP), CX

// TRIPLE adds the weights of the i-th three bits from the top.
#define TRIPLE(i) \
	VPSRLD $(29-3*i), Y3, Y4; \
	VPERMD (RankTable_triples+32*i)(R8), Y4, Y4; \
	VPADDD Y4, Y2, Y2

// Eight codewords of up to 32 bits lie within 36 bytes, so permutations of two
// loads stand in for gathers. If any codeword is not in the table, it returns
// false and all the ranks mean nothing.
//
//	Y0     where each codeword starts        Y8   the shortest length
//	Y1     its length, less the shortest     Y9   32
//	Y2     its rank                          Y10  31
//	Y3     its bits                          Y11  the highest Y2 so far
//	Y4-Y6  scratch                           Y12  the highest Y1 so far
//	Y13, Y14, Y7  shorter, for eight lengths each from the shortest on
//
// func ranksAVX2(t *RankTable, weighted []byte, bounds, ranks []uint32) bool
TEXT ·ranksAVX2(SB), NOSPLIT, $0-81
	ARGUMENTS
	VPBROADCASTD RankTable_shortest(R8), Y8
	VPCMPEQD     Y9, Y9, Y9
	VPSRLD       $27, Y9, Y10
	VPSUBD       Y9, Y10, Y9
	VPXOR        Y11, Y11, Y11
	VPXOR        Y12, Y12, Y12
	MOVL         RankTable_shortest(R8), AX
	VMOVDQU      RankTable_shorter(R8)(AX*4), Y13
	VMOVDQU      (RankTable_shorter+32)(R8)(AX*4), Y14
	VMOVDQU      (RankTable_shorter+64)(R8)(AX*4), Y7

eight:
	VMOVDQU      (SI), Y0
	VMOVDQU      4(SI), Y1
	VPSUBD       Y0, Y1, Y1
	VPSUBD       Y8, Y1, Y1
	VPMAXUD      Y1, Y12, Y12

	// Fetch the word in which each codeword starts to Y3, and the next one to Y4.
	MOVL         (SI), AX
	SHRL         $5, AX
	VPBROADCASTD (SI), Y6
	VPANDN       Y6, Y10, Y6
	VPSUBD       Y6, Y0, Y5
	VPSRLD       $5, Y5, Y5
	VPERMD       (R9)(AX*4), Y5, Y3
	VPERMD       4(R9)(AX*4), Y5, Y4

	// Join the two, and shift out what follows the codeword, with its last bits.
	VPAND        Y10, Y0, Y0
	VPSRLVD      Y0, Y3, Y3
	VPSUBD       Y0, Y9, Y0
	VPSLLVD      Y0, Y4, Y4
	VPOR         Y4, Y3, Y3
	VPSUBD       Y1, Y9, Y4
	VPSLLVD      Y4, Y3, Y3

	// Look the length up in all three tables. Its bits 3 and 4, moved to the sign, choose among them.
	VPERMD       Y13, Y1, Y2
	VPERMD       Y14, Y1, Y4
	VPSLLD       $28, Y1, Y5
	VBLENDVPS    Y5, Y4, Y2, Y2
	VPERMD       Y7, Y1, Y4
	VPSLLD       $27, Y1, Y5
	VBLENDVPS    Y5, Y4, Y2, Y2

	// Add the weights.
	TRIPLE(0)
	TRIPLE(1)
	TRIPLE(2)
	TRIPLE(3)
	TRIPLE(4)
	TRIPLE(5)
	TRIPLE(6)
	TRIPLE(7)
	VPMAXUD      Y2, Y11, Y11
	VMOVDQU      Y2, (DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $8, CX
	JNZ          eight

	// Y11 becomes 0 if every rank was below entries, and Y12 if no codeword was too long.
	VPBROADCASTD RankTable_entries(R8), Y0
	VPMINUD      Y0, Y11, Y11
	VPCMPEQD     Y0, Y11, Y11
	VPBROADCASTD RankTable_longest(R8), Y0
	VPSUBD       Y8, Y0, Y0
	VPMAXUD      Y0, Y12, Y12
	VPXOR        Y0, Y12, Y12
	VPOR         Y11, Y12, Y12
	VPTEST       Y12, Y12
	SETEQ        ret+80(FP)
	VZEROUPPER
	RET

// NIBBLE adds the weights of four bits.
#define NIBBLE(shift, table) \
	VPSRLD $shift, Z3, Z4; \
	VPERMD table, Z4, Z4; \
	VPADDD Z4, Z2, Z2

// Sixteen codewords of up to 32 bits lie within 68 bytes, so permutations of
// two loads stand in for gathers, and the tables fit in registers. A longer
// codeword, which only damage makes, sends its sixteen to slower gathers.
//
//	Z0     where each codeword starts        Z16-Z23   nibbles
//	Z1     its length                        Z24, Z25  shorter, for lengths 1 to 32
//	Z2     its rank                          Z26       entries
//	Z3     its bits                          Z27       32
//	Z4-Z6  scratch                           Z28       minus one
//	K1     the lanes longer than 32          Z29       the highest Z2 so far
//
// func ranksAVX512(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32
TEXT ·ranksAVX512(SB), NOSPLIT, $0-84
	ARGUMENTS
	VMOVDQU32    (RankTable_nibbles+0)(R8), Z16
	VMOVDQU32    (RankTable_nibbles+64)(R8), Z17
	VMOVDQU32    (RankTable_nibbles+128)(R8), Z18
	VMOVDQU32    (RankTable_nibbles+192)(R8), Z19
	VMOVDQU32    (RankTable_nibbles+256)(R8), Z20
	VMOVDQU32    (RankTable_nibbles+320)(R8), Z21
	VMOVDQU32    (RankTable_nibbles+384)(R8), Z22
	VMOVDQU32    (RankTable_nibbles+448)(R8), Z23
	VMOVDQU32    (RankTable_shorter+4)(R8), Z24
	VMOVDQU32    (RankTable_shorter+68)(R8), Z25
	VPBROADCASTD RankTable_entries(R8), Z26
	MOVL         $32, AX
	VPBROADCASTD AX, Z27
	VPTERNLOGD   $0xff, Z28, Z28, Z28
	VPXORD       Z29, Z29, Z29

sixteen:
	VMOVDQU32    (SI), Z0
	VMOVDQU32    4(SI), Z1
	VPSUBD       Z0, Z1, Z1
	VPCMPUD      $6, Z27, Z1, K1 // 6 is "greater"
	VPSRLD       $5, Z0, Z5
	KORTESTW     K1, K1
	JNZ          gather

	// Fetch the word in which each codeword starts to Z3, and the next one to Z4.
	MOVL         (SI), AX
	SHRL         $5, AX
	VPBROADCASTD X5, Z6
	VPSUBD       Z6, Z5, Z5
	VPERMD       (R9)(AX*4), Z5, Z3
	VPERMD       4(R9)(AX*4), Z5, Z4

loaded:
	// Join the two, and shift out what follows the codeword.
	VPSHRDVD  Z0, Z4, Z3
	VPSUBD    Z1, Z27, Z4
	VPSLLVD   Z4, Z3, Z3

	// Look the length up, and add the weights.
	VPADDD    Z28, Z1, Z2
	VPERMI2D  Z25, Z24, Z2
	NIBBLE(28, Z16)
	NIBBLE(24, Z17)
	NIBBLE(20, Z18)
	NIBBLE(16, Z19)
	NIBBLE(12, Z20)
	NIBBLE(8, Z21)
	NIBBLE(4, Z22)
	NIBBLE(0, Z23)

	// A codeword that is not in the table gets entries as its rank.
	VPMINUD   Z26, Z2, Z2
	VMOVDQA32 Z26, K1, Z2
	VPMAXUD   Z2, Z29, Z29
	VMOVDQU32 Z2, (DI)
	ADDQ      $64, SI
	ADDQ      $64, DI
	SUBQ      $16, CX
	JNZ       sixteen

	// Take the highest of the lanes, by halving them four times.
	VEXTRACTI64X4 $1, Z29, Y0
	VPMAXUD       Y29, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPMAXUD       X1, X0, X0
	VPSHUFD       $0x4e, X0, X1
	VPMAXUD       X1, X0, X0
	VPSHUFD       $0xb1, X0, X1
	VPMAXUD       X1, X0, X0
	VMOVD         X0, AX
	MOVL          AX, ret+80(FP)
	VZEROUPPER
	RET

gather:
	KXNORW     K0, K0, K2
	VPGATHERDD (R9)(Z5*4), K2, Z3
	KXNORW     K0, K0, K2
	VPGATHERDD 4(R9)(Z5*4), K2, Z4
	JMP        loaded
