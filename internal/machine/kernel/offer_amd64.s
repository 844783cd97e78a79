//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// ENTER puts the token's index in the lane's table, at the hash in AX, and the distance from the last one in its place.
#define ENTER(lane, table) \
	IMULQ R14, AX; \
	SHRXQ R15, AX, AX; \
	ADDQ  table, AX; \
	MOVL  CX, BX; \
	SUBL  (R8)(AX*4), BX; \
	MOVL  CX, (R8)(AX*4); \
	MOVL  BX, (4*(const_RememberedLanes+lane))(DI)

// ROLL takes the token that is so far ahead into a hash, and leaves a copy of that in AX.
#define ROLL(hash, shift, ahead) \
	MOVL (4*ahead)(SI)(CX*4), AX; \
	SHLQ $shift, hash; \
	ADDQ AX, hash; \
	MOVQ hash, AX

//	SI  tokens    CX  the token's index    DI  its place    DX  the end of the places
//	R8  latest    R9  literals             R10, R11, R12  the hashes of 3, 6 and 16
//	R14 hashSpread    R15  the shift that leaves an index    0(SP), 8(SP), 16(SP)  where the later tables start
//
// func offerBMI(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16, hashes *runHashes)
TEXT ·offerBMI(SB), NOSPLIT, $24-112
	MOVQ   tokens_base+0(FP), SI
	MOVQ   first+24(FP), CX
	MOVQ   places_base+32(FP), DI
	MOVQ   places_len+40(FP), DX
	SHLQ   $5, DX
	ADDQ   DI, DX
	MOVQ   latest_base+56(FP), R8
	MOVQ   literals_base+80(FP), R9
	MOVQ   hashes+104(FP), AX
	MOVQ   runHashes_three(AX), R10
	MOVQ   runHashes_six(AX), R11
	MOVQ   runHashes_sixteen(AX), R12
	MOVQ   $const_hashSpread, R14
	MOVQ   latest_len+64(FP), AX
	SHRQ   $2, AX
	LZCNTQ AX, R15
	INCQ   R15
	MOVQ   AX, 0(SP)
	LEAQ   (AX)(AX*1), BX
	MOVQ   BX, 8(SP)
	ADDQ   AX, BX
	MOVQ   BX, 16(SP)

token:
	MOVL    (SI)(CX*4), AX
	MOVWLZX (R9)(AX*2), BX
	MOVL    BX, (4*const_LiteralLane)(DI)
	ENTER(0, $0)
	ROLL(R10, const_threeShift, 2)
	ENTER(1, 0(SP))
	ROLL(R11, const_sixShift, 5)
	ENTER(2, 8(SP))
	ROLL(R12, const_sixteenShift, 15)
	ENTER(3, 16(SP))
	INCQ    CX
	ADDQ    $32, DI
	CMPQ    DI, DX
	JB      token
	RET
