//go:build !purego

#include "textflag.h"

// x^(8*260) and x^(8*252) modulo the polynomial, bit-reversed in 33 bits.
// They move the two halves of a 16-byte lane on by one row.
DATA factors<>+0(SB)/8, $0xdcb17aa4
DATA factors<>+8(SB)/8, $0xb9e02b86
GLOBL factors<>(SB), RODATA|NOPTR, $16

// FOLD moves four lanes on by one row, and xors that row's bytes into them (0x96 is the xor of three).
#define FOLD(offset, lanes) \
	VPCLMULQDQ $0x00, Z4, lanes, Z5; \
	VPCLMULQDQ $0x11, Z4, lanes, lanes; \
	VPTERNLOGD $0x96, offset(SI), Z5, lanes

// A checksum is a remainder, so bytes can be replaced by any that leave the same one. The loop keeps
// one row that stands for all the rows so far. The CRC32 instruction then takes the checksum of that
// row, from the stack. Data is two or more whole rows.
//
//	SI     the row last folded in     Z0-Z3  the row that stands for all
//	CX     the bytes after it         Z4     the factors, in every lane
//	AX     the checksum, inverted     Z5     scratch
//
// func crcAVX512(sum uint32, data []byte) uint32
TEXT ·crcAVX512(SB), NOSPLIT, $256-36
	MOVL            sum+0(FP), AX
	MOVQ            data_base+8(FP), SI
	MOVQ            data_len+16(FP), CX
	NOTL            AX
	VMOVD           AX, X0
	VBROADCASTI32X4 factors<>(SB), Z4
	VPXORQ          (SI), Z0, Z0 // the earlier checksum joins the first four bytes
	VMOVDQU64       64(SI), Z1
	VMOVDQU64       128(SI), Z2
	VMOVDQU64       192(SI), Z3
	SUBQ            $256, CX

rows:
	ADDQ      $256, SI
	FOLD(0, Z0)
	FOLD(64, Z1)
	FOLD(128, Z2)
	FOLD(192, Z3)
	SUBQ      $256, CX
	JNZ       rows
	VMOVDQU64 Z0, 0(SP)
	VMOVDQU64 Z1, 64(SP)
	VMOVDQU64 Z2, 128(SP)
	VMOVDQU64 Z3, 192(SP)
	VZEROUPPER
	XORL      AX, AX // CX is 0 too, and now counts up

words:
	CRC32Q (SP)(CX*1), AX
	ADDQ   $8, CX
	CMPQ   CX, $256
	JB     words
	NOTL   AX
	MOVL   AX, ret+32(FP)
	RET
