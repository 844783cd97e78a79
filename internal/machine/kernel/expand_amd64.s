//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The slots of rare entries miss the cache, so each is fetched this many bytes of ranks ahead.
#define AHEAD 512

// Both kernels use these registers:
//
//	SI  the next rank    CX  the end of the ranks    R12  the last rank that has one AHEAD
//	R9  slots            R10 long                    DI   out     R11  its limit
#define START \
	MOVQ ranks_base+0(FP), SI; \
	MOVQ ranks_len+8(FP), CX; \
	LEAQ (SI)(CX*4), CX; \
	LEAQ -AHEAD(CX), R12; \
	MOVQ slots_base+24(FP), R9; \
	MOVQ long_base+48(FP), R10; \
	MOVQ out_base+72(FP), DI; \
	MOVQ limit+96(FP), R11; \
	ADDQ DI, R11

// A space is always written, and the output moves past it only if it is implied.
//
//	AX  twice the rank, then a long text    BX  the slot's last byte, then the length
//	R8  has bit 7 if the entry before ends spaced    DX  bytes of a long text that are moved
//
// func expandAVX2(ranks []uint32, slots []Slot, long, out []byte, limit int) int
TEXT ·expandAVX2(SB), NOSPLIT, $0-112
	START
	XORL R8, R8

fetch:
	MOVL       (SI), AX
	CMPQ       SI, R12
	JAE        entry
	MOVL       AHEAD(SI), BX
	ADDL       BX, BX
	PREFETCHT0 (R9)(BX*8)

entry:
	ADDL    AX, AX
	MOVBLZX 15(R9)(AX*8), BX
	MOVB    $0x20, (DI)
	ANDL    BX, R8
	SHRL    $7, R8
	ADDQ    R8, DI
	LEAL    (BX)(BX*1), R8
	ANDL    $15, BX
	JZ      long
	VMOVDQU (R9)(AX*8), X0
	VMOVDQU X0, (DI)

written:
	ADDQ BX, DI
	ADDQ $4, SI
	CMPQ DI, R11
	JA   done
	CMPQ SI, CX
	JB   fetch

done:
	SUBQ out_base+72(FP), DI
	MOVQ DI, ret+104(FP)
	VZEROUPPER
	RET

long:
	MOVBLZX 4(R9)(AX*8), BX
	MOVL    (R9)(AX*8), AX
	ADDQ    R10, AX
	XORL    DX, DX

copy:
	VMOVDQU (AX)(DX*1), Y0
	VMOVDQU Y0, (DI)(DX*1)
	ADDL    $32, DX
	CMPL    DX, BX
	JB      copy
	JMP     written

// A byte of a lane stays if its limit is at least this. The first is the space, whose limit has the flags.
DATA leastLimits<>+0(SB)/8, $0x0706050403020180
DATA leastLimits<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL leastLimits<>(SB), RODATA|NOPTR, $16

#define SPLAT(value, reg) \
	MOVL         $value, AX; \
	VPBROADCASTB AX, reg

#define FETCH(lane) \
	MOVL       (AHEAD+4*lane)(SI), BX; \
	ADDL       BX, BX; \
	PREFETCHT0 (R9)(BX*8)

#define LOAD(lane) \
	MOVL         (4*lane)(SI), AX; \
	ADDL         AX, AX; \
	VINSERTI32X4 $lane, (R9)(AX*8), Z0, Z0

// Four slots fill a vector. Each is rotated so that a space precedes its text, and one compression
// then drops the bytes past each text and the spaces that are not implied. A slot with a long text
// ends its round, so the next starts after it. The kernel stops with fewer than four ranks
// left, or with less room than a round may take, and returns how far it has read and written.
//
//	Z0  the slots    Z1  each one's last byte, all over its lane    Z2  the same for the entry before
//	Z3  Z1 of the last round    Z8  fifteens    Z9  spaces    Z10  leastLimits in each lane    Z4  the limits
//	Z5  what of Z1 counts for a limit: the length, or for a space the flag that meets the one before
//	K7  the first byte of each lane    K1  the bytes to keep, also in DX    R8  the second, which only a long text drops
//
// func expandAVX512(ranks []uint32, slots []Slot, long, out []byte, limit int) (read, written int)
TEXT ·expandAVX512(SB), NOSPLIT, $0-120
	START
	SUBQ            $16, R12
	SUBQ            $16, CX
	SUBQ            $const_ExpandSlack, R11
	SPLAT(15, Z8)
	SPLAT(0x20, Z9)
	VBROADCASTI32X4 leastLimits<>(SB), Z10
	MOVQ            $0x0001000100010001, AX
	KMOVQ           AX, K7
	LEAQ            (AX)(AX*1), R8
	VMOVDQA64       Z8, Z5
	VPXORQ          Z3, Z3, Z3
	JMP             next

round:
	CMPQ SI, R12
	JAE  load
	FETCH(0)
	FETCH(1)
	FETCH(2)
	FETCH(3)

load:
	MOVL    (SI), AX
	ADDL    AX, AX
	VMOVDQU (R9)(AX*8), X0
	LOAD(1)
	LOAD(2)
	LOAD(3)

	VPSHUFB     Z8, Z0, Z1
	VALIGNQ     $6, Z3, Z1, Z2
	VPADDB      Z2, Z2, K7, Z5
	VPANDQ      Z1, Z5, Z4
	VPCMPUB     $2, Z4, Z10, K1
	VPALIGNR    $15, Z9, Z0, Z0
	VPCOMPRESSB Z0, K1, Z0
	VMOVDQU8    Z0, (DI)
	KMOVQ       K1, DX
	ANDNQ       R8, DX, AX
	JNZ         long
	VMOVDQA64   Z1, Z3
	POPCNTQ     DX, DX
	ADDQ        DX, DI
	ADDQ        $16, SI

next:
	CMPQ DI, R11
	JG   done
	CMPQ SI, CX
	JLE  round

done:
	SUBQ ranks_base+0(FP), SI
	SHRQ $2, SI
	MOVQ SI, read+104(FP)
	SUBQ out_base+72(FP), DI
	MOVQ DI, written+112(FP)
	VZEROUPPER
	RET

long:
	// What was written counts up to the first such lane's space.
	BLSMSKQ      AX, BX
	ANDQ         BX, DX
	POPCNTQ      DX, DX
	ADDQ         DX, DI
	TZCNTQ       AX, AX
	SHRL         $2, AX
	LEAQ         4(SI)(AX*1), SI
	MOVL         -4(SI), AX
	ADDL         AX, AX
	VPBROADCASTB 15(R9)(AX*8), Z3
	MOVBLZX      4(R9)(AX*8), BX
	MOVL         (R9)(AX*8), AX
	ADDQ         R10, AX
	XORL         DX, DX

copy:
	VMOVDQU8 (AX)(DX*1), Z0
	VMOVDQU8 Z0, (DI)(DX*1)
	ADDL     $64, DX
	CMPL     DX, BX
	JB       copy
	ADDQ     BX, DI
	JMP      next
