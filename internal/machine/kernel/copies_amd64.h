// Each copy is read with the same instructions, since its kind cannot be predicted. Its length and the codeword of its
// distance are in what is left of the last copy's window, so that they do not wait for the load of the next.
//
//	SI  the next mark    R8  the code    R9  parts    R10  the side stream    R11  the place in it    BP  the window
//	R12, R13, R14  the remembered distances    BX  the CopyMark    AX  the distance    CX, DX  scratch

// WINDOW leaves in a register the bits of the side stream from the place on.
#define WINDOW(window) \
	MOVQ  R11, window; \
	SHRQ  $3, window; \
	MOVL  R11, CX; \
	ANDL  $7, CX; \
	SHRXQ CX, (R10)(window*1), window

// START_COPIES takes the CopyReader in AX.
#define START_COPIES \
	MOVQ CopyReader_Side(AX), R10; \
	MOVQ CopyReader_Place(AX), R11; \
	MOVL CopyReader_Last(AX), R12; \
	MOVL (CopyReader_Last+4)(AX), R13; \
	MOVL (CopyReader_Last+8)(AX), R14; \
	WINDOW(BP)

// END_COPIES does too.
#define END_COPIES \
	MOVQ R11, CopyReader_Place(AX); \
	MOVL R12, CopyReader_Last(AX); \
	MOVL R13, (CopyReader_Last+4)(AX); \
	MOVL R14, (CopyReader_Last+8)(AX)

// READ_LENGTH finds the CopyMark, and stores the copy's length.
#define READ_LENGTH(length) \
	MOVL    (SI), CX; \
	MOVBLZX (R9)(CX*4), BX; \
	SHLL    $4, BX; \
	ADDQ    R8, BX; \
	MOVL    CopyMark_ExtraBits(BX), CX; \
	ADDQ    CX, R11; \
	BZHIL   CX, BP, DX; \
	ADDL    CopyMark_Least(BX), DX; \
	MOVL    DX, length

// READ_DISTANCE has the FoundDistance in DX.
#define READ_DISTANCE \
	SHRXQ   CX, BP, BP; \
	ANDL    $(1<<const_DistanceBits-1), BP; \
	MOVL    CopyMark_Table(BX), DX; \
	LEAQ    (R8)(DX*2), DX; \
	MOVWLZX CopyCode_Found(DX)(BP*2), DX; \
	WINDOW(AX); \
	MOVL    DX, CX; \
	ANDL    $31, CX; \
	ADDQ    CX, R11; \
	SHRXQ   CX, AX, BP; \
	BZHIL   CX, AX, AX; \
	RORXL   $5, DX, CX; \
	ANDL    $15, CX; \
	SHRXL   CX, AX, AX; \
	SHRL    $9, DX; \
	ADDL    CopyCode_Least(R8)(DX*4), AX

// REMEMBER takes a remembered distance if the kind says so. The distance goes to the front, and those before its old place move back.
#define REMEMBER \
	MOVL    CopyMark_Kind(BX), CX; \
	CMPL    CX, $3; \
	CMOVLEQ R14, AX; \
	CMPL    CX, $2; \
	CMOVLEQ R13, AX; \
	LEAL    -1(CX), DX; \
	CMPL    DX, $2; \
	CMOVLCC R13, R14; \
	CMPL    CX, $1; \
	CMOVLEQ R12, AX; \
	CMOVLNE R12, R13; \
	MOVL    AX, R12
